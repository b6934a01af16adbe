import fc from "fast-check";
import { expect, test } from "vitest";
import { PageType } from "../../../storage/pages/page.ts";
import { TableB } from "../../../storage/records/table-b.ts";
import { BTree } from "../../../storage/tree/b-tree.ts";
import { barePages, expectSoundPages, POOL_FRAMES } from "../support/bare-pages.ts";
import { Random, SEED } from "../support/random.ts";

function emptyTable(frames: number) {
  const pages = barePages(frames);
  return { pages, table: new TableB(pages, pages.allocate(PageType.recordMap), BTree.create(pages)) };
}

test.each(POOL_FRAMES)("records grow, shrink, move, chain and go, with %i frames", (frames) => {
  const step = fc.record({
    record: fc.oneof(fc.nat(40), fc.constantFrom(1447, 1448, 3000)),
    length: fc.option(fc.oneof(fc.nat(50), fc.nat(3000), fc.constantFrom(0, 4340, 4341, 8688, 20_000)), { freq: 4 }),
  });
  const property = fc.property(fc.array(step, { minLength: 200, maxLength: 300 }), (steps) => {
    const { pages, table } = emptyTable(frames);
    const model = new Map<number, string>();
    for (const [index, { record, length }] of steps.entries()) {
      expect(table.has(record) ? String(table.get(record)) : undefined).toBe(model.get(record));
      if (length === null) {
        table.delete(record);
        model.delete(record);
      } else {
        model.set(record, "".padEnd(length, `${index},`));
        table.put(record, Buffer.from(model.get(record)!));
      }
    }
    for (const [record, content] of model) expect(String(table.get(record))).toBe(content);
    expectSoundPages(pages, table);
  });
  fc.assert(property, { seed: SEED, numRuns: 8 });
});

test("space is used again under churn", () => {
  const { pages, table } = emptyTable(500);
  const random = new Random(SEED);
  const live: number[] = [];
  for (let record = 0; record < 20_000; record++) {
    table.put(record, Buffer.alloc(100 + random.below(200)));
    if (live.push(record) > 1000) table.delete(live.splice(random.below(live.length), 1)[0]!);
  }
  // 1,000 records fill 24 pages, or 48 half full; the map of 20,000 numbers takes 16.
  expect(pages.control.pageCount).toBeLessThan(70);
  expectSoundPages(pages, table);
});

test("a page that is full of vacant slots is given back", () => {
  const { pages, table } = emptyTable(2);
  for (let record = 0; record < 2000; record++) table.put(record, Buffer.alloc(0));
  for (let record = 0; record < 2000; record++) table.delete(record);
  table.put(2000, Buffer.alloc(4000));
  // Three pages of the map, the list of roomy pages, and the record's page.
  expect(expectSoundPages(pages, table)).toBe(5);
});

test.each([-1, -2, 0.5, Number.NaN, 1448 * 2 ** 32])("there is no record %d", (record) => {
  const { pages, table } = emptyTable(2);
  for (let number = 0; number < 3; number++) table.put(number, Buffer.from("content"));
  expect(table.has(record)).toBe(false);
  expectSoundPages(pages, table);
});
