import { expect, test } from "vitest";
import type { FieldDefinition } from "../../../storage/fields/field-definition.ts";
import { FIXED_PAGES } from "../../../storage/file/file-tables.ts";
import { RecordSetBuilder } from "../../../storage/sets/record-set-builder.ts";
import { finish } from "../../../storage/steps.ts";
import { deleteRecords } from "../../../storage/transaction/set-updates.ts";
import { createFile, expectSound, id, name, note, open, userOf } from "../support/files.ts";
import { MemoryVolume } from "../support/memory-volume.ts";
import { Random, SEED } from "../support/random.ts";

const FIELDS: FieldDefinition[] = [
  { name: "ID", attributes: ["ORDERED NUMERIC", "UNIQUE"] },
  { name: "NAME", attributes: ["KEY"] },
  { name: "NOTE", attributes: ["CLOB"] },
];

test.each([
  ["entry order, the oldest first", 0x00, false],
  ["entry order, at random", 0x00, true],
  ["reused numbers, at random", 0x24, true],
])("a file under steady churn stops growing: %s", async (_, organization, atRandom) => {
  const random = new Random(SEED);
  const database = await open(new MemoryVolume(), 500, { checkpointBytes: 2 ** 20 });
  const file = createFile(database, "QUEUE", [], FIELDS, organization);
  const user = userOf(database);
  const live: number[] = [];
  const sizes: number[] = [];
  for (let round = 0, next = 0; round < 120; round++) {
    const unit = user.in(file);
    const doomed = new RecordSetBuilder();
    while (live.length > 500) doomed.add(live.splice(atRandom ? random.below(live.length) : 0, 1)[0]!);
    unit.lockAll(doomed.build());
    finish(deleteRecords(unit, doomed.build()));
    while (live.length < 1000)
      live.push(
        unit.store([id(next++), name("N".repeat(random.below(60))), note(random.oneIn(100) ? "x".repeat(9000) : "")]),
      );
    await user.commit();
    sizes.push(file.tables.control.pageCount);
  }
  // A leak of 6 bytes a record, as in a record map that never shrinks, would add 27 pages.
  expect(sizes[119]! - sizes[39]!).toBeLessThan(12);
  expect(file.tables.control.nextRecord).toBe(organization ? 1000 : 60_500);
  expectSound(database);
});

test("a record number is not reused before its deletion commits", async () => {
  const database = await open(new MemoryVolume());
  const file = createFile(database, "QUEUE", [[id(0)], [id(1)]], FIELDS, 0x24);
  const [ann, bob] = [userOf(database), userOf(database, "BOB")];
  ann.in(file).lock(0);
  ann.in(file).deleteRecord(0);
  expect(bob.in(file).store([id(2)])).toBe(2);
  await ann.commit();
  expect(bob.in(file).store([id(3)])).toBe(0);
});

test("a few survivors of each round do not keep a page of the index each", async () => {
  const database = await open(new MemoryVolume(), 500);
  const file = createFile(database, "QUEUE", [], FIELDS, 0x24);
  const user = userOf(database);
  for (let round = 0; round < 30; round++) {
    const unit = user.in(file);
    const records = Array.from({ length: 1000 }, (_, index) => unit.store([id(1000 * round + index)]));
    for (const record of records.filter((_, index) => index % 250 !== 0)) unit.deleteRecord(record);
    await user.commit();
  }
  // The 120 survivors fit in one page of the index and one of Table B. Left where they were, they would hold 60.
  expect(file.tables.control.usedPages).toBeLessThan(FIXED_PAGES + 12);
});
