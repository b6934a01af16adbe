import { MAX_NAME_LENGTH } from "../../../storage/fields/field-definition.ts";
import type { FieldReference, FileContext } from "../../files/file-context.ts";
import { missingField } from "../../files/file-context.ts";
import type { Scanner } from "../../source/scanner.ts";
import type { RecordContext } from "./blocks.ts";
import { KnockOn } from "./labels.ts";
import type { RequestSoFar } from "./statement.ts";

/** Where a name that no file knows is taken to end. */
const AFTER_A_NAME =
  "AND AT BY EQ GE GT IS LE LIKE LT NE NOR OR TAB THEN TIMES TO WITH = ( ) , < > + * / ' % ¬ ^ ...".split(" ");

export function acceptField(scanner: Scanner, context: FileContext): FieldReference | undefined {
  return scanner.acceptName((name) => context.field(name), 2 * MAX_NAME_LENGTH);
}

/** Reads a field's name, which one of `followers` or the end of the line must follow, if any are given. */
export function readField(scanner: Scanner, context: FileContext, ...followers: string[]): FieldReference {
  const start = scanner.position;
  const field = acceptField(scanner, context);
  if (field && (followers.length === 0 || scanner.atEnd || scanner.sees(...followers))) return field;
  const end = scanner.position;
  scanner.position = start;
  const name = acceptUnknownName(scanner) ?? scanner.expected("the name of a field");
  if (field && scanner.position <= end) {
    scanner.position = end;
    scanner.expected(followers.slice(0, 3).join(" or "));
  }
  return scanner.fail(missingField(context, name, false), start);
}

export function acceptUnknownName(scanner: Scanner): string | undefined {
  return scanner.acceptText(() => scanner.sees(...AFTER_A_NAME));
}

/** As `Scanner.accept`, unless the words are the start of a field's name, or all of it. */
export function acceptUnlessField(scanner: Scanner, context: FileContext | undefined, ...phrases: string[]): boolean {
  const start = scanner.position;
  if (!scanner.accept(...phrases)) return false;
  const end = scanner.position;
  scanner.position = start;
  const isField = context !== undefined && acceptField(scanner, context) !== undefined && scanner.position >= end;
  scanner.position = isField ? start : end;
  return !isField;
}

/** The file of the current record, if there is one. */
export function recordFile({ blocks: { record } }: RequestSoFar): FileContext | undefined {
  return typeof record === "object" ? record.context : undefined;
}

/** `fail` is called outside a record loop. */
export function requireRecord(request: RequestSoFar, fail: () => never): RecordContext {
  const { record } = request.blocks;
  if (record === "mistaken" || (!record && request.lostTrack)) throw new KnockOn();
  return record ?? fail();
}
