/** Random records and conditions, and what a FIND must say of them. */

import type { FieldDefinition } from "../../../storage/fields/field-definition.ts";
import type { Condition, Range } from "../../../storage/find/condition.ts";
import { Pattern } from "../../../storage/patterns/pattern.ts";
import type { Pair } from "../../../storage/records/pairs.ts";
import { RecordSetBuilder } from "../../../storage/sets/record-set-builder.ts";
import type { Records } from "./files.ts";
import type { Random } from "./random.ts";
import { textOrder } from "./text-order.ts";

export const EVERY_KIND_OF_FIELD: FieldDefinition[] = [
  { name: "PLAIN", attributes: [] },
  { name: "KEYED", attributes: ["KEY"] },
  { name: "VALUED", attributes: ["FRV"] },
  { name: "TEXT", attributes: ["ORDERED CHARACTER"] },
  { name: "NUMBER", attributes: ["ORDERED NUMERIC"] },
  { name: "BOTH", attributes: ["KEY", "ORDERED NUMERIC"] },
  { name: "CODES", attributes: ["CODED"] },
  { name: "KEYED CODES", attributes: ["CODED", "KEY"] },
  { name: "INTEGERS", attributes: ["BINARY"] },
  { name: "ORDERED INTEGERS", attributes: ["BINARY", "ORDERED NUMERIC"] },
  { name: "LARGE", attributes: ["CLOB"] },
  { name: "SINGLE", attributes: ["NUMERIC RANGE"] },
  { name: "ONLY", attributes: ["ORDERED CHARACTER", "UNIQUE"] },
];
export const [SINGLE, ONLY] = [11, 12];

const NUMBERS = new Map([
  ["0", 0],
  ["-0", 0],
  ["7", 7],
  ["07", 7],
  [" +7.0 ", 7],
  ["10", 10],
  ["1E1", 10],
  ["-3", -3],
  ["-2.5", -2.5],
  [".5", 0.5],
  ["-12345", -12_345],
  ["100", 100],
]);
const VALUES = [...NUMBERS.keys(), "", "a", "ab", "A", "7A", "é", "日本", "x".repeat(255), "😀".repeat(255)];
const LIMITS = [...NUMBERS.values(), -100, 3, 100, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];

/** Each pattern, with a regular expression that means the same. */
const PATTERNS = new Map([
  ["*", /^/],
  ["a*", /^a/],
  ["#,##", /^\d\d?$/],
  ["*7*", /7/],
  ["-+*", /^-./],
  ["x/2-255(x)", /^x{3,}$/],
  ["😀*,@@", /^😀|^\p{L}{2}$/u],
]);

export function randomPair(random: Random, codes = EVERY_KIND_OF_FIELD.length): Pair {
  return { code: random.below(codes), value: random.pick(VALUES) };
}

export function randomCondition(random: Random, records: number, depth = 2, codes?: readonly number[]): Condition {
  const { code: anyCode, value } = randomPair(random);
  const code = codes ? random.pick(codes) : anyCode;
  const range = <Value>(values: readonly Value[]): Range<Value> => {
    const bound = () => (random.oneIn(3) ? undefined : { value: random.pick(values), included: random.oneIn(2) });
    return { low: bound(), high: bound() };
  };
  const part = () => randomCondition(random, records, depth - 1, codes);
  const leaves = ["equal", "equal", "texts", "numbers", "present", "among", "like", "from"] as const;
  const kind = random.pick(depth > 0 && !random.oneIn(3) ? (["and", "or", "not"] as const) : leaves);
  switch (kind) {
    case "equal":
      return { kind, code, value };
    case "texts":
      return { kind, code, ...range(VALUES) };
    case "numbers":
      return { kind, code, ...range(LIMITS) };
    case "present":
      return { kind, code };
    case "like":
      return { kind, code, pattern: new Pattern(random.pick([...PATTERNS.keys()])) };
    case "from":
      return { kind, record: random.below(records + 2) };
    case "among": {
      const builder = new RecordSetBuilder();
      for (let left = random.below(records + 1); left > 0; left--) builder.add(random.below(records + 10));
      return { kind, records: builder.build() };
    }
    case "not":
      return { kind, part: part() };
    default:
      return { kind, parts: Array.from({ length: random.below(4) }, part) };
  }
}

export function expectedOf(records: Records, condition: Condition): number[] {
  const test = testOf(condition);
  return [...records.keys()].filter((record) => test(record, records.get(record)!)).sort((a, b) => a - b);
}

function testOf(condition: Condition): (record: number, pairs: Pair[]) => boolean {
  const anyOf = (code: number, values: string[]) => (_: number, pairs: Pair[]) =>
    pairs.some((pair) => pair.code === code && values.includes(pair.value));
  switch (condition.kind) {
    case "and":
    case "or": {
      const tests = condition.parts.map(testOf);
      return (record, pairs) => tests[condition.kind === "and" ? "every" : "some"]((test) => test(record, pairs));
    }
    case "not": {
      const test = testOf(condition.part);
      return (record, pairs) => !test(record, pairs);
    }
    case "among":
      return (record) => condition.records.has(record);
    case "from":
      return (record) => record >= condition.record;
    case "like":
      return anyOf(
        condition.code,
        VALUES.filter((value) => PATTERNS.get(condition.pattern.text)!.test(value)),
      );
    case "present":
      return anyOf(condition.code, VALUES);
    case "equal":
      return anyOf(condition.code, [condition.value]);
    case "texts":
      return anyOf(
        condition.code,
        VALUES.filter((value) => liesIn(condition, value, textOrder)),
      );
    case "numbers":
      return anyOf(
        condition.code,
        [...NUMBERS].filter(([, number]) => liesIn(condition, number, (a, b) => a - b)).map(([value]) => value),
      );
  }
}

function liesIn<Value>({ low, high }: Range<Value>, value: Value, order: (a: Value, b: Value) => number): boolean {
  if (low && (low.included ? order(value, low.value) < 0 : order(value, low.value) <= 0)) return false;
  return !high || (high.included ? order(value, high.value) <= 0 : order(value, high.value) < 0);
}
