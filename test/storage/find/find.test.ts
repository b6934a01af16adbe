import { expect, test } from "vitest";
import type { Condition } from "../../../storage/find/condition.ts";
import { find } from "../../../storage/find/find.ts";
import { finish } from "../../../storage/steps.ts";
import { createFile, expectSound, found, ID, id, NAME, name, open, type Records, userOf } from "../support/files.ts";
import { EVERY_KIND_OF_FIELD, expectedOf, randomCondition, randomPair, SINGLE } from "../support/find-model.ts";
import { MemoryVolume } from "../support/memory-volume.ts";
import { Random, SEED } from "../support/random.ts";

const CODES = [...EVERY_KIND_OF_FIELD.keys()];

async function randomFile(random: Random, size: number, frames: number) {
  const randomRecord = () => [
    ...Array.from({ length: random.below(7) }, () => randomPair(random, SINGLE)),
    { code: SINGLE, value: randomPair(random).value },
  ];
  const model: Records = new Map(Array.from({ length: size }, (_, record) => [record, randomRecord()]));
  const database = await open(new MemoryVolume(), frames);
  return { model, database, randomRecord, file: createFile(database, "ALL", model.values(), EVERY_KIND_OF_FIELD) };
}

test.each([
  [300, 1],
  [3000, 500],
])("random conditions on %i records agree with the model, with %i frames", async (size, frames) => {
  const random = new Random(SEED);
  const { model, database, file } = await randomFile(random, size, frames);
  for (let round = 0; round < 250; round++) {
    const condition = randomCondition(random, size, 3);
    expect(found(file, condition).join()).toBe(expectedOf(model, condition).join());
  }
  expectSound(database);
});

test("a FIND answers for the moment of its return, whatever is updated at its yields", async () => {
  const random = new Random(SEED);
  const { model, database, file, randomRecord } = await randomFile(random, 4500, 500);
  const unit = userOf(database).in(file);
  let yields = 0;
  for (let round = 0; round < 80; round++) {
    const condition = randomCondition(random, 4500);
    const steps = find(file.tables, condition);
    let step = steps.next();
    for (; !step.done; step = steps.next(), yields++) {
      const records = [...model.keys()];
      for (const record of new Set(Array.from({ length: 20 }, () => random.pick(records)))) {
        unit.lock(record);
        if (random.oneIn(2)) {
          const pair = randomPair(random, SINGLE);
          unit.edit(record).add(pair);
          model.get(record)!.push(pair);
        } else {
          const pairs = randomRecord();
          unit.deleteRecord(record);
          model.delete(record);
          model.set(unit.store(pairs), pairs);
        }
      }
    }
    expect([...step.value].join()).toBe(expectedOf(model, condition).join());
  }
  expect(yields).toBeGreaterThan(30);
  expect(file.tables.watchers.size).toBe(0);
  expectSound(database);
});

test("a search of an index keeps records whose values move behind it, or are backed out", async () => {
  const database = await open(new MemoryVolume());
  const records = Array.from({ length: 12_000 }, (_, number) => [id(100_000 + number)]);
  const file = createFile(database, "CARS", records);
  const [ann, bob] = [userOf(database), userOf(database, "BOB")];
  bob.in(file).lock(1);
  bob.in(file).deleteRecord(1);
  const steps = find(file.tables, { kind: "texts", code: ID, low: { value: "0", included: true } });
  expect(steps.next().done).toBe(false);
  finish(bob.backOut());
  for (const [record, value] of [
    [11_999, "0"],
    [0, "OUTSIDE"],
  ] as const) {
    ann.in(file).lock(record);
    ann.in(file).edit(record).change({ code: ID }, value);
  }
  expect([...finish(steps)].join()).toBe([...records.keys()].slice(1).join());
  expectSound(database);
});

test("a FIND that is given up stops watching the file", async () => {
  const database = await open(new MemoryVolume());
  const file = createFile(database, "CARS", Array(3000).fill([name("FORD")]));
  const steps = find(file.tables, { kind: "present", code: NAME });
  steps.next();
  expect(file.tables.watchers.size).toBe(1);
  expect(() => steps.throw(new Error("attention"))).toThrow("attention");
  expect(file.tables.watchers.size).toBe(0);
  expectSound(database);
});

test.each<[string, (code: number) => Condition]>([
  ["below NaN", (code) => ({ kind: "numbers", code, high: { value: Number.NaN, included: true } })],
  ["above NaN", (code) => ({ kind: "numbers", code, low: { value: -Number.NaN, included: true } })],
  ["equal to half a character", (code) => ({ kind: "equal", code, value: "\ud83d" })],
  ["equal to a text longer than any key", (code) => ({ kind: "equal", code, value: "5".repeat(5000) })],
])("no value is %s, under any index or none", async (_, conditionOn) => {
  const database = await open(new MemoryVolume());
  const records = ["5", "\ufffd"].map((value) => CODES.map((code) => ({ code, value })));
  const file = createFile(database, "ALL", records, EVERY_KIND_OF_FIELD);
  expect(CODES.flatMap((code) => found(file, conditionOn(code)))).toEqual([]);
  expectSound(database);
});

test("two bounds are one range of the index, until a record repeats the field", async () => {
  const volume = new MemoryVolume();
  const database = await open(volume, 4);
  const file = createFile(
    database,
    "CARS",
    Array.from({ length: 20_000 }, (_, number) => [id(100_000 + number)]),
  );
  const between: Condition = {
    kind: "and",
    parts: [
      { kind: "texts", code: ID, low: { value: "110000", included: true } },
      { kind: "texts", code: ID, high: { value: "110002", included: false } },
    ],
  };
  const readsBefore = volume.count("read");
  expect(found(file, between)).toEqual([10_000, 10_001]);
  expect(volume.count("read") - readsBefore).toBeLessThan(5);

  const ann = userOf(database);
  ann.in(file).lock(0);
  ann.in(file).edit(0).add(id(999_999));
  await ann.commit();
  expect(found(file, between)).toEqual([0, 10_000, 10_001]);
  database.checkpoint();
  expect(found((await open(volume.afterCrash())).file("CARS")!, between)).toEqual([0, 10_000, 10_001]);
});
