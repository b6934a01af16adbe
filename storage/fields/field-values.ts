/** What a field's attributes make of a value. A problem is a phrase that follows the field's name. */

import type { CodedValues } from "../records/coded-values.ts";
import type { Span } from "../records/pairs.ts";
import type { RecordReader } from "../records/record-reader.ts";
import type { StoredValues } from "../records/stored-values.ts";
import { storedInteger, Tag, tagged } from "../records/stored-values.ts";
import { MAX_OBJECT_BYTES } from "../records/table-e.ts";
import { characterCount, clip, hasWholeCharacters } from "../values/characters.ts";
import { LARGEST_NUMBER, parseDecimal, plainDecimal, SMALLEST_NUMBER } from "../values/decimal.ts";
import type { Field } from "./field.ts";
import { MAX_VALUE_LENGTH } from "./field-definition.ts";

const COMPRESSIBLE = /^(?:0|-?[1-9]\d{0,8})$/;
const SHORT_FLOAT_DIGITS = 6;

/** The value as the field gives it back. A search for a value looks for this too. */
export function normalized(field: Field, value: string): string {
  if (field.isPlain) return value;
  const { LENGTH, PAD } = field.settings;
  if (field.has("FLOAT")) {
    const number = floatOf(value);
    if (Number.isNaN(number)) return value;
    return plainDecimal(LENGTH === "4" ? Number(number.toPrecision(SHORT_FLOAT_DIGITS)) : number);
  }
  let text = value;
  while (PAD && text.endsWith(PAD)) text = text.slice(0, -PAD.length);
  return text;
}

/** Known from the text alone, and so at compile time for a literal. */
export function problemWithLength(field: Field, value: string): string | undefined {
  if (field.isLarge) {
    const size = Buffer.byteLength(value);
    return size > MAX_OBJECT_BYTES
      ? `holds at most ${MAX_OBJECT_BYTES} bytes, and ${quote(value)} has ${size}`
      : undefined;
  }
  const { LENGTH } = field.settings;
  if (LENGTH !== undefined && !field.has("FLOAT")) {
    const length = characterCount(normalized(field, value));
    if (length >= 1 && length <= Number(LENGTH)) return undefined;
    return `is LENGTH ${LENGTH}, so it holds 1 to ${LENGTH} characters, and ${quote(value)} has ${length}`;
  }
  if (value.length <= MAX_VALUE_LENGTH || characterCount(value) <= MAX_VALUE_LENGTH) return undefined;
  return `holds at most ${MAX_VALUE_LENGTH} characters, and ${quote(value)} has ${characterCount(value)}`;
}

export function problemWithValue(field: Field, value: string): string | undefined {
  const problem = problemWithLength(field, value);
  if (problem) return problem;
  if (!hasWholeCharacters(value)) return "cannot hold half a character (a lone surrogate)";
  if (field.isPlain || field.settings.OCCURS === undefined) return undefined;
  if (field.has("FLOAT") && Number.isNaN(floatOf(value)))
    return `is FLOAT with OCCURS, and ${quote(value)} is not a number`;
  if (field.has("BINARY") && !field.has("CODED") && !COMPRESSIBLE.test(value)) {
    return `is BINARY with OCCURS, and ${quote(value)} is not a whole number of up to nine digits, without a plus sign or leading zeros`;
  }
  return undefined;
}

/**
 * How a normalized value stands in a record. Undefined for a CODED value that has no code yet, and for a large object,
 * whose number is its own.
 */
export function storedFormOf(field: Field, value: string, coded: CodedValues): string | Buffer | undefined {
  if (field.isPlain) return value;
  if (field.isLarge) return undefined;
  if (field.has("BINARY") && COMPRESSIBLE.test(value)) return value.length > 2 ? storedInteger(Number(value)) : value;
  if (!field.has("CODED") || value.length > 2 * MAX_VALUE_LENGTH) return value;
  const code = coded.codeOf(value);
  return code === undefined ? undefined : tagged(Tag.coded, code);
}

/** For messages. */
export function quote(value: string): string {
  return value.length > 60 ? `'${clip(value.slice(0, 60), 20)}...'` : `'${value}'`;
}

function floatOf(value: string): number {
  const number = parseDecimal(value);
  const size = Math.abs(number);
  return size === 0 || (size >= SMALLEST_NUMBER && size <= LARGEST_NUMBER) ? number : Number.NaN;
}

/** Tells whether the reader's occurrence has that value, which is normalized. */
export function equalityTest(field: Field, value: string, { coded }: StoredValues): (reader: RecordReader) => boolean {
  const stored = storedFormOf(field, value, coded);
  if (stored === undefined) return (reader) => reader.text() === value;
  const bytes = typeof stored === "string" ? Buffer.from(stored) : stored;
  return (reader) => reader.equals(bytes);
}

/** Takes the reader to the first occurrence with that value. */
export function findValue(
  reader: RecordReader,
  field: Field,
  value: string,
  values: StoredValues,
  within?: Span,
): boolean {
  const isIt = equalityTest(field, value, values);
  let found = reader.seek(field.code, 1, within);
  while (found && !isIt(reader)) found = reader.next(field.code, within);
  return found;
}
