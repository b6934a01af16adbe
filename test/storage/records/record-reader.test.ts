import { expect, test } from "vitest";
import { StorageFailure } from "../../../storage/errors.ts";
import { createFile, expectSound, ID, id, NAME, NOTE, name, note, open, userOf } from "../support/files.ts";
import { MemoryVolume } from "../support/memory-volume.ts";

const filler = (count: number) => Array.from({ length: count }, () => note("é".repeat(200)));

test.each([
  ["in a page", 1],
  ["in a chain", 30],
])("a reader follows a record %s through evictions and updates", async (_, notes) => {
  const database = await open(new MemoryVolume(), 1);
  const file = createFile(database, "CARS", [[...filler(notes), name("FORD"), name("-1.5")]]);
  const reader = file.tables.reader();
  expect(reader.moveTo(0)).toBe(true);
  expectSound(database);
  expect(reader.first(NAME) && reader.text()).toBe("FORD");
  expect(reader.next(NAME) && reader.number()).toBe(-1.5);
  expect([reader.next(NAME), reader.first(ID)]).toEqual([false, false]);
  const unit = userOf(database).in(file);
  unit.lock(0);
  unit.edit(0).change({ code: NAME }, "SAAB");
  expect(reader.first(NAME) && reader.text()).toBe("SAAB");
  unit.deleteRecord(0);
  expect([reader.exists, reader.first(NOTE), reader.pairs()]).toEqual([false, false, []]);
  expectSound(database);
});

test("a reader finds fields whose codes take two bytes", async () => {
  const database = await open(new MemoryVolume());
  const fields = Array.from({ length: 300 }, (_, code) => ({ name: `F${code}`, attributes: [] }));
  const pairs = fields.map((_, code) => ({ code, value: `V${code}` }));
  const reader = createFile(database, "WIDE", [pairs], fields).tables.reader();
  reader.moveTo(0);
  expect(pairs.map(({ code }) => ({ code, value: reader.first(code) && reader.text() }))).toEqual(pairs);
  expectSound(database);
});

test("after a move that fails, a reader does not give out the record before", async () => {
  const volume = new MemoryVolume();
  const records = [0, 1, 2].map((number) => [id(number), ...filler(10)]);
  createFile(await open(volume), "CARS", records);
  const restarted = volume.afterCrash();
  const database = await open(restarted);
  const reader = database.file("CARS")!.tables.reader();
  reader.moveTo(0);
  restarted.failCall(1, "read");
  expect(() => reader.moveTo(2)).toThrow(StorageFailure);
  expect(reader.first(ID) && reader.text()).toBe("2");
  expectSound(database);
});
