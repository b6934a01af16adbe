import fc from "fast-check";
import { expect, test } from "vitest";
import { Pattern } from "../../../storage/patterns/pattern.ts";
import { Random, SEED } from "../support/random.ts";

/** A pattern, with a regular expression that means the same. */
type Twin = readonly [pattern: string, expression: string];

const joinedBy = (parts: Twin[], left: string, right: string): Twin => [
  parts.map(([text]) => text).join(left),
  parts.map(([, text]) => text).join(right),
];

const { choice } = fc.letrec<Record<"element" | "sequence" | "choice", Twin>>((tie) => ({
  element: fc.oneof(
    { maxDepth: 2 },
    fc.constantFrom<Twin>(
      ["A", "A"],
      ["b", "b"],
      ["😀", "😀"],
      ["*", ".*"],
      ["+", "."],
      ["#", "[0-9]"],
      ["@", "[Ab]"],
      ["!*", "\\*"],
      ["=F1", "1"],
      ["(b-A)", "[bA]"],
    ),
    tie("choice").map(([pattern, expression]): Twin => [`(${pattern})`, `(?:${expression})`]),
    fc
      .tuple(tie("choice"), fc.nat(2), fc.nat(1))
      .map(
        ([[pattern, expression], least, more]): Twin => [
          `/${least}${more ? `-${least + more}` : ""}(${pattern})`,
          `(?:${expression}){${least},${least + more}}`,
        ],
      ),
  ),
  sequence: fc.array(tie("element"), { maxLength: 3 }).map((parts) => joinedBy(parts, "", "")),
  choice: fc.array(tie("sequence"), { minLength: 1, maxLength: 2 }).map((parts) => joinedBy(parts, ",", "|")),
}));

test("a pattern matches what its regular expression does, and only what starts with its prefix", () => {
  const values = fc.array(fc.string({ unit: fc.constantFrom(..."Ab1*😀"), maxLength: 5 }), {
    minLength: 20,
    maxLength: 20,
  });
  let matches = 0;
  fc.assert(
    fc.property(choice, values, ([text, expression], texts) => {
      fc.pre(text.length <= 255);
      const pattern = new Pattern(text);
      for (const value of texts) {
        const expected = new RegExp(`^(?:${expression})$`, "u").test(value);
        expect(pattern.matches(value)).toBe(expected);
        if (expected) expect(value.startsWith(pattern.prefix) && ++matches).toBeTruthy();
      }
    }),
    { seed: SEED, numRuns: 500 },
  );
  expect(matches).toBeGreaterThan(500);
});

// A matcher that backtracks would not finish any of these in a lifetime.
test.each([`${"*A".repeat(100)}B`, "/0-40(/0-20(A,))B", "/200(A,AA,*)B"])("%s gets through a long text", (text) => {
  const pattern = new Pattern(text);
  expect([pattern.matches("A".repeat(200_000)), pattern.matches(`${"A".repeat(400)}B`)]).toEqual([false, true]);
});

test("a pattern with more positions than its cache holds still matches", () => {
  const random = new Random(SEED);
  const pattern = new Pattern("*A/20(+)");
  const text = Array.from({ length: 40_000 }, () => random.pick(["A", "B"])).join("");
  expect(["A", "B"].map((letter) => pattern.matches(text + letter + "B".repeat(20)))).toEqual([true, false]);
});

test("a range is a whole member of a group; elsewhere a hyphen is itself", () => {
  const matching = (text: string): string[] => ["B", "A-C", "XA-C"].filter((value) => new Pattern(text).matches(value));
  expect(["(A-C)", "A-C", "(XA-C,Z)"].map(matching)).toEqual([["B"], ["A-C"], ["XA-C"]]);
});

test.each([
  ["A)", "a ) has no ("],
  ["A!", "ends with !"],
  ["A=B", "two hexadecimal digits"],
  ["/3-2(A)", "from low to high"],
  ["/256(A)", "up to 255"],
  ["/255(/255(/255()))", "over 5000 parts"],
  ["A".repeat(256), "over 255 characters"],
])("%s is refused", (text, reason) => {
  expect(() => new Pattern(text)).toThrow(reason);
});
