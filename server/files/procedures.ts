/** How commands and statements name and find a procedure. */

import { MAX_NAME_LENGTH } from "../../storage/fields/field-definition.ts";
import type { DatabaseFile } from "../../storage/file/database-file.ts";
import { compareText } from "../../storage/values/collation.ts";
import { messages } from "../messages/catalogue.ts";
import { suggestion } from "../messages/suggestion.ts";
import { notSupported, UserError } from "../messages/user-error.ts";
import type { Scanner } from "../source/scanner.ts";
import type { FileContext } from "./file-context.ts";

const NAME = /[^\s,=;']+/y;

export function readProcedureName(scanner: Scanner): string {
  const start = scanner.position;
  const name = scanner.acceptPattern(NAME) ?? scanner.expected("the name of a procedure");
  if (name.length > MAX_NAME_LENGTH)
    scanner.fail(`a procedure's name has at most ${MAX_NAME_LENGTH} characters`, start);
  if (/^(0|-\d+)$/.test(name)) throw notSupported("a temporary procedure", scanner.placeFrom(start));
  return name;
}

/** Reads the name that ends the line, and gives the procedure's text. */
export function readProcedure(scanner: Scanner, context: FileContext): { name: string; text: string } {
  const start = scanner.position;
  const name = readProcedureName(scanner);
  if (!scanner.atEnd) throw notSupported("text after a procedure's name", scanner.placeFrom(scanner.position));
  for (const { tables } of context.procedureFiles()) {
    const text = tables.procedures.get(name);
    if (text !== undefined) return { name, text };
  }
  const detail = `${context.name} has no procedure ${name}.${suggestion(name, procedureNames(context))}`;
  return scanner.fail(detail, start, messages.noSuchProcedure);
}

export function procedureNames(context: FileContext): string[] {
  return [...new Set(context.procedureFiles().flatMap(({ tables }) => tables.procedures.names()))].sort(compareText);
}

/** The file that takes a new procedure. */
export function procedureFileOf(context: FileContext): DatabaseFile {
  const [file, ...others] = context.requireInitialized().procedureFiles();
  if (others.length === 0) return file!;
  throw new UserError(
    messages.needsFile,
    `any member of group ${context.name} may hold procedures. Name one with IN FILE.`,
  );
}
