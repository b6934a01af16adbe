import { messages } from "../../messages/catalogue.ts";
import type { Scanner } from "../../source/scanner.ts";
import { constant } from "../parse/conversion.ts";
import { readExpression, readPrintItem } from "../parse/expression.ts";
import { acceptField, acceptUnlessField, readField, recordFile } from "../parse/field-name.ts";
import { isReadable, readFieldUse } from "../parse/field-use.ts";
import { Operands } from "../parse/operands.ts";
import type { StatementCall, StatementKind } from "../parse/statement.ts";
import { allOccurrences, informationOf } from "../records/field-access.ts";
import { numberOf } from "../runtime/arithmetic.ts";
import { LAST_COLUMN, type Placement } from "../runtime/print-line.ts";
import type { Expression } from "../tree.ts";

/** An item takes the next of the statement's values. */
type Part = "AND" | "TAB" | "item" | Placement;

const AFTER_A_FIELD = ["AND", "WITH", "TAB", "AT", "TO", "...", "'", "%", "$"];

function acceptColumn(scanner: Scanner, word: "AT" | "TO"): number | undefined {
  if (!scanner.accept(word)) return undefined;
  scanner.accept("COLUMN");
  scanner.refuse(["%"], () => "a %variable as a column");
  const start = scanner.position;
  const column = Number(scanner.acceptPattern(/-?\d+/y) ?? scanner.expected("the number of a column"));
  if (column < 1 || column > LAST_COLUMN) scanner.fail(`there is no column ${column}`, start, messages.badColumn);
  return column;
}

/** The occurrences of a field, up to so many, with a blank between them. */
function readEach(call: StatementCall, most?: number): Expression {
  const { view, context } = call.record();
  const operands = new Operands();
  const field = readFieldUse(call.request, call.scanner, context, ...AFTER_A_FIELD)
    .require(isReadable)
    .in(operands);
  call.scanner.refuse(["AT", "TO"], () => "a column for several occurrences");
  return operands.call("string", (request, values) =>
    allOccurrences(request.viewAt(view), field(values)).slice(0, most).join(" "),
  );
}

function readItem(call: StatementCall): Expression {
  const { request, scanner } = call;
  const start = scanner.position;
  const isBareColumn = acceptUnlessField(scanner, recordFile(request), "AT", "TO");
  scanner.position = start;
  if (isBareColumn) return constant("");
  if (acceptUnlessField(scanner, recordFile(request), "EACH")) return readEach(call);
  const [most, file] = [scanner.acceptInteger(), recordFile(request)];
  const fieldStart = scanner.position;
  const isCounted = most !== undefined && file && acceptField(scanner, file);
  scanner.position = isCounted ? fieldStart : start;
  if (isCounted) return readEach(call, most);
  const item = readPrintItem(request, scanner);
  const endsBare = item.kind === "field" && scanner.line.text[start] !== "(";
  if (!endsBare || scanner.atEnd || scanner.sees(...AFTER_A_FIELD)) return item;
  // Either the name goes on, and is no field's, or a connective is missing.
  scanner.position = start;
  readField(scanner, recordFile(request)!, ...AFTER_A_FIELD);
  return item;
}

export const print: StatementKind = {
  names: ["PRINT"],
  syntax:
    "PRINT [[item] [AT [COLUMN] n] [TO [COLUMN] n] [AND | WITH | TAB]] ... [...]\nitem: an expression, EACH field, or n field for its first n occurrences",
  summary: "Prints a line. AND leaves a blank, WITH none; a final ... keeps the line open.",
  parse(call) {
    const { scanner, request } = call;
    const parts: Part[] = [];
    const items: Expression[] = [];
    acceptUnlessField(scanner, recordFile(request), "FIELD");
    while (!scanner.atEnd && !scanner.sees("...")) {
      const connective = scanner.accept("AND", "WITH", "TAB");
      if (connective === "AND" || connective === "TAB") parts.push(connective);
      if (connective) continue;
      items.push(readItem(call));
      const start = scanner.position;
      const [at, to] = [acceptColumn(scanner, "AT"), acceptColumn(scanner, "TO")];
      if (at && to && to < at) scanner.fail("the TO column is before the AT column", start);
      // A column says where the item goes, so a blank before it could only push it to the next line.
      while ((at || to) && parts.at(-1) === "AND") parts.pop();
      parts.push(at || to ? { at, to } : "item");
    }
    const staysOpen = scanner.accept("...") !== undefined;
    call.act((running, values) => {
      const { line } = running;
      let next = 0;
      for (const part of parts) {
        if (part === "AND") line.add(" ");
        else if (part === "TAB") line.tab();
        else if (part === "item") line.add(values[next++]!);
        else line.place(values[next++]!, part);
      }
      if (staysOpen) line.isOpen = true;
      else line.end();
      return running.printComplete();
    }, items);
  },
};

function parseInformation(call: StatementCall, onlyGroup: boolean): void {
  const { view, groups } = call.record();
  if (onlyGroup && groups.length === 0) call.scanner.fail("this belongs in a loop over a field group", call.start);
  call.scanner.refuse(["INTO"], () => "PAI INTO");
  call.act(function* (request) {
    yield* request.endLine();
    for (const text of informationOf(request.viewAt(view), onlyGroup)) {
      request.line.add(text);
      request.line.end();
      yield* request.printComplete();
      if (--request.fuel < 0) yield* request.giveWay();
    }
  });
}

export const printAllInformation: StatementKind = {
  names: ["PRINT ALL INFORMATION", "PAI"],
  syntax: "PRINT ALL INFORMATION",
  summary: "Prints each field = value pair of the current record.",
  parse: (call) => parseInformation(call, false),
};

export const printGroupInformation: StatementKind = {
  names: ["PRINT ALL FIELDGROUP INFORMATION", "PAFGI"],
  syntax: "PRINT ALL FIELDGROUP INFORMATION",
  summary: "Prints each field = value pair of the current field group.",
  parse: (call) => parseInformation(call, true),
};

export const skip: StatementKind = {
  names: ["SKIP"],
  syntax: "SKIP n LINE[S]",
  summary: "Prints empty lines.",
  parse(call) {
    const lines = readExpression(call.request, call.scanner);
    call.scanner.expect("LINES", "LINE");
    call.act(
      function* (request, [count]) {
        yield* request.endLine();
        for (let left = numberOf(count!); left >= 1; left--) {
          yield* request.thread.output.print("");
          if (--request.fuel < 0) yield* request.giveWay();
        }
      },
      [lines],
    );
  },
};
