import fc from "fast-check";
import { expect, test } from "vitest";
import { type KeyRange, keyOf, rangeOfNumbers, rangeOfTexts, valueOfKey } from "../../../storage/index/index-key.ts";
import { LONGEST_KEY } from "../../../storage/tree/b-tree.ts";
import { SEED } from "../support/random.ts";
import { awkwardText, textOrder } from "../support/text-order.ts";

const runs = { seed: SEED, numRuns: 2000 };
const numeral = fc
  .tuple(
    fc.constantFrom("", "-"),
    fc.constantFrom("", "0"),
    fc.nat(30),
    fc.constantFrom("", ".0", ".5", "E200", "E-200"),
  )
  .map((parts) => parts.join(""));

function covers({ from, to }: KeyRange, key: Buffer): boolean {
  const entry = Buffer.concat([key, Buffer.of(0x77, 0x35)]);
  return entry.compare(from) >= 0 && entry.compare(to) < 0;
}

test("keys of text are in the order of the text", () => {
  const property = fc.property(awkwardText, awkwardText, (left, right) => {
    expect(keyOf("text", left).compare(keyOf("text", right))).toBe(textOrder(left, right));
  });
  fc.assert(property, runs);
});

test("keys of numbers are in the order of the numbers, and before all that is no number", () => {
  const property = fc.property(numeral, numeral, (left, right) => {
    fc.pre(Number(left) !== Number(right));
    expect(keyOf("number", left).compare(keyOf("number", right))).toBe(Math.sign(Number(left) - Number(right)));
    expect(keyOf("number", left).compare(keyOf("number", ""))).toBe(-1);
  });
  fc.assert(property, runs);
});

test.each(["text", "number"] as const)("in %s order no key is a prefix of another", (order) => {
  const value = fc.oneof(awkwardText, numeral);
  const property = fc.property(value, value, (left, right) => {
    const key = keyOf(order, left);
    expect(keyOf(order, right).subarray(0, key.length).equals(key)).toBe(left === right);
  });
  fc.assert(property, runs);
});

test("a range covers the values on its side of a bound", () => {
  const property = fc.property(awkwardText, awkwardText, numeral, numeral, fc.boolean(), (a, b, x, y, included) => {
    const above = (order: number): boolean => order > 0 || (order === 0 && included);
    const [text, number] = [keyOf("text", a), keyOf("number", x)];
    const limit = { value: Number(y), included };
    expect(covers(rangeOfTexts({ value: b, included }, undefined), text)).toBe(above(textOrder(a, b)));
    expect(covers(rangeOfTexts(undefined, { value: b, included }), text)).toBe(above(textOrder(b, a)));
    expect(covers(rangeOfNumbers(limit, undefined), number)).toBe(above(Number(x) - Number(y)));
    expect(covers(rangeOfNumbers(undefined, limit), number)).toBe(above(Number(y) - Number(x)));
  });
  fc.assert(property, runs);
});

test("the longest value fits in a tree with its segment number", () => {
  expect(keyOf("number", "😀".repeat(255)).length + 2).toBeLessThanOrEqual(LONGEST_KEY);
});

test("a key gives its value back", () => {
  const numbers = fc.double({ noNaN: true, noDefaultInfinity: true }).map(String);
  fc.assert(
    fc.property(
      fc.oneof(awkwardText, numbers, fc.constantFrom("07", "-0", " 1E2")),
      fc.constantFrom("text", "number"),
      (value, order) => {
        expect(valueOfKey(order, keyOf(order, value))).toBe(value);
      },
    ),
    { seed: SEED, numRuns: 2000 },
  );
});
