import type { Bound } from "../index/index-key.ts";
import type { Pattern } from "../patterns/pattern.ts";
import type { RecordSet } from "../sets/record-set.ts";
import { compareText } from "../values/collation.ts";
import { parseDecimal } from "../values/decimal.ts";

export interface Range<Value> {
  readonly low?: Bound<Value> | undefined;
  readonly high?: Bound<Value> | undefined;
}

/** A test that any one occurrence of the field may pass. */
export type FieldCondition = { readonly code: number } & (
  | { readonly kind: "equal"; readonly value: string }
  | { readonly kind: "present" }
  /** Negated, it asks for a value that does not match. That is not the same as `not`, which asks that none does. */
  | { readonly kind: "like"; readonly pattern: Pattern; readonly isNegated?: boolean }
  | ({ readonly kind: "texts" } & Range<string>)
  /** A value that is not a number lies in no such range. */
  | ({ readonly kind: "numbers" } & Range<number>)
);

/** What a FIND asks of one file. An `and` of nothing finds every record, and an `or` of nothing finds none. */
export type Condition =
  | FieldCondition
  | { readonly kind: "and" | "or"; readonly parts: readonly Condition[] }
  | { readonly kind: "not"; readonly part: Condition }
  | { readonly kind: "among"; readonly records: RecordSet }
  /** This record number, or a higher one. */
  | { readonly kind: "from"; readonly record: number };

export const NO_RECORD: Condition = { kind: "or", parts: [] };
export const EVERY_RECORD: Condition = { kind: "and", parts: [] };

/** The condition, as a test of one value. That of an `equal` has been normalized. */
export function valueTestOf(condition: FieldCondition): (value: string) => boolean {
  switch (condition.kind) {
    case "present":
      return () => true;
    case "equal":
      return (value) => value === condition.value;
    case "like":
      return (value) => condition.pattern.matches(value) !== (condition.isNegated ?? false);
    case "texts":
      return (value) => liesIn(condition, value, compareText);
    case "numbers":
      return (value) => liesInNumbers(condition, parseDecimal(value));
  }
}

export function liesInNumbers(range: Range<number>, number: number): boolean {
  return !Number.isNaN(number) && liesIn(range, number, subtract);
}

function liesIn<Value>({ low, high }: Range<Value>, value: Value, compare: (a: Value, b: Value) => number): boolean {
  const aboveLow = low ? compare(value, low.value) : 1;
  const belowHigh = high ? compare(high.value, value) : 1;
  return (aboveLow > 0 || (aboveLow === 0 && low!.included)) && (belowHigh > 0 || (belowHigh === 0 && high!.included));
}

function subtract(left: number, right: number): number {
  return left - right;
}
