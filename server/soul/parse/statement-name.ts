/** The label or number at the start of a line. */

import type { FileContext } from "../../files/file-context.ts";
import { FileOption, fileOptionsOf } from "../../parameters/file-parameters.ts";
import { LABEL_FORM, NUMBER_FORM } from "../../source/label-forms.ts";
import type { Scanner } from "../../source/scanner.ts";
import type { Blocks } from "./blocks.ts";

const LABEL = new RegExp(`${LABEL_FORM}(?=\\s|$)`, "uy");
const NUMBER = new RegExp(NUMBER_FORM, "y");

export function acceptLabel(scanner: Scanner): string | undefined {
  return scanner.acceptPattern(LABEL)?.slice(0, -1);
}

export function acceptStatementNumber(scanner: Scanner): string | undefined {
  return scanner.acceptPattern(NUMBER)?.replace(/\.$/, "");
}

/** A label or number, where a statement refers to it. */
export function readStatementName(scanner: Scanner, what: string): string {
  const word = scanner.word(what);
  return /^\d/.test(word) ? word.replace(/\.$/, "") : word;
}

/**
 * The parts of a number are its level: 2.1 stands in one block, and 3 in none. So a number ends the blocks that are too
 * deep for it. An ELSE or END is at the level of the statement that opened its block. The scanner is after the number.
 */
export function closeBlocksBefore(number: string, blocks: Blocks, scanner: Scanner, start: number): void {
  const level = number.split(".").length;
  const depth = scanner.sees("ELSE", "ELSEIF", "END", "ENDIF") ? level : level - 1;
  if (blocks.depth < level - 1) {
    const open = ["no block is", "only one block is"][blocks.depth] ?? `only ${blocks.depth} blocks are`;
    scanner.fail(`${number} is a number of level ${level}, but ${open} open`, start);
  }
  while (blocks.depth > depth) blocks.close();
}

/** A file's FOPT may keep requests to labels, or to numbers. */
export function requireAllowedName(
  name: string,
  context: FileContext | undefined,
  scanner: Scanner,
  start: number,
): void {
  const [bit, what] = /^\d/.test(name)
    ? [FileOption.noStatementNumbers, "statement numbers"]
    : [FileOption.noLabels, "labels"];
  const strict = context?.members.find((file) => fileOptionsOf(file) & bit);
  if (strict) scanner.fail(`the FOPT of file ${strict.name} allows no ${what}`, start);
}
