import { describe, expect, test } from "vitest";
import { FieldConflict, Refusal } from "../../../storage/errors.ts";
import { finish } from "../../../storage/steps.ts";
import {
  createFile,
  expectSound,
  firstValuesOf,
  ID,
  id,
  NOTE,
  name,
  note,
  open,
  recordsOf,
  userOf,
} from "../support/files.ts";
import { MemoryVolume } from "../support/memory-volume.ts";

async function cars(records = [[id("A")], [id("B")]]) {
  const volume = new MemoryVolume();
  const database = await open(volume, 8);
  const file = createFile(database, "CARS", records);
  return { volume, database, file, ann: userOf(database), bob: userOf(database, "BOB") };
}

describe("a transaction whose undo outgrows memory", () => {
  const original = Array.from({ length: 700 }, (_, number) => [id(number), note("old".repeat(80))]);

  async function changeAll() {
    const setting = await cars(original);
    const unit = setting.ann.in(setting.file);
    for (const record of original.keys()) {
      unit.lock(record);
      unit.edit(record).change({ code: NOTE }, "new".repeat(80));
    }
    return setting;
  }

  test("goes to pages, and is backed out from them", async () => {
    const { database, file, ann } = await changeAll();
    expect(file.tables.control.pageCount).toBeGreaterThan(
      (await cars(original)).file.tables.control.pageCount + (2 * 65_536) / 8704,
    );
    expectSound(database);
    finish(ann.backOut());
    expect([...recordsOf(file).values()]).toEqual(original);
    expectSound(database);
  });

  test("gives its pages back at the commit", async () => {
    const { volume, database, ann } = await changeAll();
    database.checkpoint();
    await ann.commit();
    const recovered = await open(volume.afterCrash());
    const file = recovered.file("CARS")!;
    expect([...recordsOf(file).values()]).toEqual(original.map(([first]) => [first, note("new".repeat(80))]));
    expect([file.tables.undo.openUnits(), file.tables.control.firstFreePage > 0]).toEqual([[], true]);
    expectSound(recovered);
  });

  test("is backed out whole after a crash in the middle of its backout", async () => {
    const { volume, database, file, ann, bob } = await changeAll();
    const steps = ann.backOut();
    steps.next();
    database.checkpoint();
    steps.next();
    bob.in(file).store([id("bob")]);
    await bob.commit();
    const recovered = await open(volume.afterCrash());
    expect([...recordsOf(recovered.file("CARS")!).values()]).toEqual([...original, [id("bob")]]);
    expectSound(recovered);
  });
});

describe("UNIQUE", () => {
  test("refuses a value that another record holds, and changes nothing", async () => {
    const { database, file, ann } = await cars();
    const unit = ann.in(file);
    unit.lock(1);
    expect(() => unit.store([name("FORD"), id("A")])).toThrow("ID is UNIQUE in file CARS, and 'A' belongs to record 0");
    expect(() => unit.edit(1).change({ code: ID }, "A")).toThrow(FieldConflict);
    unit.edit(1).change({ code: ID }, "B");
    expect([...recordsOf(file).values()]).toEqual([[id("A")], [id("B")]]);
    expectSound(database);
  });

  test("keeps a removed value from others until the removal is on disk", async () => {
    const { database, file, ann, bob } = await cars();
    ann.in(file).lock(0);
    ann.in(file).deleteRecord(0);
    expect(() => bob.in(file).store([id("A")])).toThrow("'A' belongs to record 0");
    const commit = ann.commit();
    expect(() => bob.in(file).store([id("A")])).toThrow(FieldConflict);
    await commit;
    bob.in(file).store([id("A")]);
    expect([firstValuesOf(file), file.reservations.size]).toEqual([["B", "A"], 0]);
    expectSound(database);
  });

  test("lets one transaction swap two values, and back out", async () => {
    const { database, file, ann } = await cars();
    const unit = ann.in(file);
    for (const record of [0, 1]) unit.lock(record);
    unit.edit(0).change({ code: ID }, "C");
    unit.edit(1).change({ code: ID }, "A");
    unit.edit(0).change({ code: ID }, "B");
    expect(firstValuesOf(file)).toEqual(["B", "A"]);
    finish(ann.backOut());
    expect([firstValuesOf(file), file.reservations.size]).toEqual([["A", "B"], 0]);
    expectSound(database);
  });
});

test("records stay locked until the commit is on disk, even if the user backs out meanwhile", async () => {
  const { database, file, ann, bob } = await cars();
  const record = ann.in(file).store([id("C")]);
  const commit = ann.commit();
  finish(ann.backOut());
  expect(bob.in(file).lock(record)?.holder).toBe(ann.owner);
  await commit;
  expect(bob.in(file).lock(record)).toBeUndefined();
  expectSound(database);
});

test("updates made while a commit is on its way belong to the next transaction", async () => {
  const { database, file, ann, bob } = await cars();
  ann.in(file).lock(0);
  ann.in(file).edit(0).change({ code: ID }, "A");
  const commit = ann.commit();
  ann.in(file).lock(0);
  ann.in(file).deleteRecord(0);
  await commit;
  expect(() => bob.in(file).store([id("A")])).toThrow(FieldConflict);
  finish(ann.backOut());
  expect(firstValuesOf(file)).toEqual(["A", "B"]);
  expectSound(database);
});

test("a new record never takes a number that another user has locked", async () => {
  const { database, file, ann, bob } = await cars();
  expect(bob.in(file).lock(2)).toBeUndefined();
  const record = ann.in(file).store([id("C")]);
  expect(bob.in(file).lock(record)?.holder).toBe(ann.owner);
  expectSound(database);
});

test.each([
  ["x".repeat(256), "holds at most 255 characters"],
  ["a\ud83d", "cannot hold half a character"],
])("a value that cannot be stored as it is is refused: %#", async (value, message) => {
  const { database, file, ann } = await cars();
  expect(() => ann.in(file).store([name(value)])).toThrow(message);
  expect(() => createFile(database, "LOADED", [[name(value)]])).toThrow(message);
  expectSound(database);
});

test("a NUMERIC RANGE field occurs once, even if the very same pair is given twice", async () => {
  const database = await open(new MemoryVolume());
  const file = createFile(database, "CARS", [], [{ name: "AGE", attributes: ["NUMERIC RANGE"] }]);
  const pair = { code: 0, value: "1" };
  expect(() => userOf(database).in(file).store([pair, pair])).toThrow(Refusal);
  expectSound(database);
});
