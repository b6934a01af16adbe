import { SyntaxTable } from "../../source/syntax-table.ts";
import type { StatementKind } from "../parse/statement.ts";
import { backout, commit, release } from "./commit.ts";
import { countOccurrencesOf, countRecords, countValues, note } from "./count.ts";
import { addGroup, deleteGroupOccurrence, insertGroup } from "./field-groups.ts";
import { find, findAndPrintCount, findAndReserve, findWithoutLocks } from "./find.ts";
import { menuDefinition, screenDefinition } from "./form-definition.ts";
import { clearTag, prepare, read, reread, tag } from "./form-use.ts";
import { elseBranch, elseIf, ifStatement } from "./if.ts";
import { include } from "./include.ts";
import { jump, loopEnd, stop } from "./jump.ts";
import { clearList, declareList, place, remove } from "./lists.ts";
import { forStatement, repeat } from "./loops.ts";
import { allOccurrencesLoop, groupLoop, occurrenceLoop } from "./occurrence-loops.ts";
import { bypass, clearOn, on } from "./on.ts";
import { openKeepingDefault, openStatement } from "./open.ts";
import { print, printAllInformation, printGroupInformation, skip } from "./print.ts";
import { recordLoop, recordNumberLoop } from "./record-loops.ts";
import { sortRecords } from "./sort.ts";
import { store } from "./store.ts";
import { add, change, deleteEach, deleteOccurrence, insert, updateRecord } from "./update.ts";
import { findAllValues, sortValues, valueLoop } from "./values.ts";
import { assignment, declaration, variablesAre } from "./variables.ts";
import { deleteAllRecords, deleteRecord, fileRecordsUnder } from "./whole-records.ts";

const UNSUPPORTED = `AAI, AUDIT, CALL, CLOSE, DECLARE IMAGE, DECLARE SUBROUTINE, IDENTIFY, IMAGE, MODIFY, NEW PAGE, NP, PAUSE,
  PREPARE IMAGE, PRINT *ID, PRINT *RECORD, PRINT MENU, PRINT SCREEN, READ IMAGE, RESET HEADER, RESET TRAILER, RETRY,
  RETURN, SET HEADER, SET TRAILER, SUBROUTINE, WRITE`;

export const statementTable = new SyntaxTable<StatementKind>(
  [
    add,
    addGroup,
    assignment,
    backout,
    bypass,
    change,
    clearList,
    clearOn,
    clearTag,
    commit,
    countOccurrencesOf,
    countRecords,
    countValues,
    declaration,
    declareList,
    deleteOccurrence,
    deleteAllRecords,
    deleteEach,
    deleteGroupOccurrence,
    deleteRecord,
    elseBranch,
    elseIf,
    fileRecordsUnder,
    find,
    findAllValues,
    findAndPrintCount,
    findAndReserve,
    findWithoutLocks,
    forStatement,
    allOccurrencesLoop,
    occurrenceLoop,
    recordLoop,
    valueLoop,
    groupLoop,
    recordNumberLoop,
    ifStatement,
    include,
    insert,
    insertGroup,
    jump,
    loopEnd,
    menuDefinition,
    note,
    on,
    openStatement,
    openKeepingDefault,
    place,
    prepare,
    print,
    printGroupInformation,
    printAllInformation,
    read,
    release,
    remove,
    repeat,
    reread,
    screenDefinition,
    skip,
    sortRecords,
    sortValues,
    stop,
    store,
    tag,
    updateRecord,
    variablesAre,
  ],
  UNSUPPORTED.split(/,\s+/),
);
