import { ByteWriter } from "../bytes/byte-writer.ts";
import { numberAt, textOf } from "../bytes/ranges.ts";
import type { CodedValues } from "./coded-values.ts";
import { splitPairs } from "./pairs.ts";
import type { TableE } from "./table-e.ts";

/** No UTF-8 starts with these bytes. A number follows each. */
export const Tag = { integer: 0xfd, object: 0xfe, coded: 0xff } as const;
export const LOWEST_TAG = Tag.integer;
type Tag = (typeof Tag)[keyof typeof Tag];

export function tagged(tag: Tag, number: number): Buffer {
  return new ByteWriter(16).raw(Buffer.of(tag), 0, 1).number(number).view();
}

/** The sign is in the lowest bit. */
export function storedInteger(integer: number): Buffer {
  return tagged(Tag.integer, integer < 0 ? -2 * integer - 1 : 2 * integer);
}

/** The numbers of the large objects that these pairs refer to. */
export function objectsIn(pairs: Buffer): number[] {
  if (!pairs.includes(Tag.object)) return [];
  return splitPairs(pairs)
    .filter(({ valueStart, end }) => valueStart < end && pairs[valueStart] === Tag.object)
    .map(({ valueStart }) => numberAt(pairs, valueStart + 1));
}

/** Gives the text of a value in a record, which is there as UTF-8, as an integer, or as a number that stands for it. */
export class StoredValues {
  readonly coded: CodedValues;
  readonly objects: TableE;

  constructor(coded: CodedValues, objects: TableE) {
    this.coded = coded;
    this.objects = objects;
  }

  /** It may bring pages in, after it has read the bytes. */
  text(bytes: Buffer, start: number, end: number): string {
    const tag = start < end ? bytes[start]! : 0;
    if (tag < LOWEST_TAG) return textOf(bytes, start, end);
    const number = numberAt(bytes, start + 1);
    if (tag === Tag.integer) return String(number % 2 === 0 ? number / 2 : -(number + 1) / 2);
    return tag === Tag.coded ? this.coded.textOf(number) : this.objects.textOf(number);
  }
}
