import { expect, test } from "vitest";
import type { FieldDefinition } from "../../../storage/fields/field-definition.ts";
import type { Condition } from "../../../storage/find/condition.ts";
import { find } from "../../../storage/find/find.ts";
import { finish } from "../../../storage/steps.ts";
import { createFile, found, open } from "../support/files.ts";
import { MemoryVolume } from "../support/memory-volume.ts";

const SEGMENT = 65_536;
const RECORDS = Array.from({ length: 2 * SEGMENT + 5000 }, (_, record) => record);

/** Who has each field. The index keeps some as bitmaps, some as lists, and some as either or not at all, by segment. */
const HOLDERS: Record<string, (record: number) => boolean> = {
  HALF: (record) => record % 2 === 0,
  THIRD: (record) => record % 3 === 0,
  ODD: (record) => record % 2 === 1,
  RARE: (record) => record % 105 === 0,
  RARER: (record) => record % 770 === 0,
  THINNING: (record) => record % (record < SEGMENT ? 5 : 500) === 0,
  LATE: (record) => record >= 2 * SEGMENT - 10,
};
const TESTS = Object.values(HOLDERS);
const CODES = [...TESTS.keys()];
const FIELDS: FieldDefinition[] = Object.keys(HOLDERS).map((name) => ({ name, attributes: ["KEY"] }));

const has = (code: number): Condition => ({ kind: "equal", code, value: "Y" });

test.each([1, 500])("several values at once find the records that have them all, with %i frames", async (frames) => {
  const volume = new MemoryVolume();
  const pairsOf = (record: number) =>
    CODES.filter((code) => TESTS[code]!(record)).map((code) => ({ code, value: "Y" }));
  createFile(await open(volume, 500), "MIXED", RECORDS.map(pairsOf), FIELDS);
  const file = (await open(volume.afterCrash(), frames)).file("MIXED")!;
  const sets = CODES.map((code) => finish(find(file.tables, has(code))));
  for (const [first, second] of CODES.flatMap((one) => CODES.map((other) => [one, other] as const))) {
    const third = (first + 2 * second) % CODES.length;
    const both = RECORDS.filter((record) => TESTS[first]!(record) && TESTS[second]!(record));
    const all = both.filter(TESTS[third]!).join();
    const pair: Condition = { kind: "and", parts: [has(first), has(second)] };
    expect(found(file, pair).join()).toBe(both.join());
    expect(found(file, { kind: "and", parts: [pair, has(third)] }).join()).toBe(all);
    // Under an OR, the pair is evaluated among the records that the set has left.
    const among: Condition = { kind: "among", records: sets[third]! };
    expect(found(file, { kind: "and", parts: [among, { kind: "or", parts: [pair] }] }).join()).toBe(all);
  }
  expect(sets.map((set) => [...set].join())).toEqual(TESTS.map((holds) => RECORDS.filter(holds).join()));
});
