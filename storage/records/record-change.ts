import type { ByteReader } from "../bytes/byte-reader.ts";
import type { ByteWriter } from "../bytes/byte-writer.ts";

/** Every update is one of these, and so is its inverse. The indexes follow from the pairs that come and go. */
export type RecordChange =
  | { readonly kind: "store"; readonly record: number; readonly pairs: Buffer }
  | { readonly kind: "delete"; readonly record: number }
  /** The record's bytes from `start` up to `end`, which are whole pairs, give way to `pairs`. */
  | {
      readonly kind: "splice";
      readonly record: number;
      readonly start: number;
      readonly end: number;
      readonly pairs: Buffer;
    }
  /** The records gain or lose the value of an INVISIBLE field, which only its indexes hold. They ascend, in one segment. */
  | {
      readonly kind: "file" | "unfile";
      readonly code: number;
      readonly value: string;
      readonly records: readonly number[];
    }
  /** It gets the next number of Table E. */
  | { readonly kind: "addObject"; readonly content: Buffer }
  /** Only ever the inverse of `addObject`. An object that loses its pair is freed by the commit. */
  | { readonly kind: "dropObject"; readonly object: number };

/** The position in this list is the stored code. */
const KINDS = ["store", "delete", "splice", "file", "unfile", "addObject", "dropObject"] as const;

export function writeChange(out: ByteWriter, change: RecordChange): void {
  out.number(KINDS.indexOf(change.kind));
  if ("record" in change) out.number(change.record);
  if ("start" in change) out.number(change.start).number(change.end);
  if ("pairs" in change) out.bytes(change.pairs);
  if ("records" in change) out.number(change.code).text(change.value).numbers(change.records);
  if ("content" in change) out.bytes(change.content);
  if ("object" in change) out.number(change.object);
}

export function readChange(input: ByteReader): RecordChange {
  const kind = KINDS[input.number()];
  switch (kind) {
    case "store":
      return { kind, record: input.number(), pairs: input.bytes() };
    case "delete":
      return { kind, record: input.number() };
    case "splice":
      return { kind, record: input.number(), start: input.number(), end: input.number(), pairs: input.bytes() };
    case "file":
    case "unfile":
      return { kind, code: input.number(), value: input.text(), records: input.numbers() };
    case "addObject":
      return { kind, content: input.bytes() };
    case "dropObject":
      return { kind, object: input.number() };
    default:
      throw new RangeError("a record change is of no known kind");
  }
}
