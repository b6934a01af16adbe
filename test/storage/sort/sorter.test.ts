import fc from "fast-check";
import { expect, test } from "vitest";
import { SortKey } from "../../../storage/sort/sort-key.ts";
import type { SorterLimits } from "../../../storage/sort/sorter.ts";
import { Sorter } from "../../../storage/sort/sorter.ts";
import { TemporaryPages } from "../../../storage/sort/temporary-pages.ts";
import { finish } from "../../../storage/steps.ts";
import { MemoryVolume } from "../support/memory-volume.ts";
import { SEED } from "../support/random.ts";
import { awkwardText, textOrder } from "../support/text-order.ts";

function sorted(volume: MemoryVolume, entries: [Buffer, Buffer][], limits?: SorterLimits): [Buffer, Buffer][] {
  const temporary = new TemporaryPages(volume);
  const sorter = new Sorter(temporary, limits);
  const result: [Buffer, Buffer][] = [];
  try {
    for (const [key, payload] of entries) if (sorter.add(key, payload)) finish(sorter.endRun());
    finish(sorter.finish());
    const merge = sorter.read();
    for (let entry = merge.next(); entry; entry = merge.next()) result.push([entry.key(), entry.payload()]);
  } finally {
    temporary.release();
  }
  return result;
}

test("entries come in key order, and equal ones as they were added, through any number of merges", () => {
  const keys = fc.array(fc.array(fc.constantFrom(0, 0, 0, 1, 255), { maxLength: 9 }), { maxLength: 200, size: "max" });
  fc.assert(
    fc.property(keys, fc.integer({ min: 1, max: 60 }), fc.integer({ min: 2, max: 5 }), (all, runEntries, fanIn) => {
      const entries = all.map((key, index): [Buffer, Buffer] => [Buffer.from(key), Buffer.of(index)]);
      const expected = entries.toSorted(([left], [right]) => left.compare(right));
      const result = sorted(new MemoryVolume(), entries, { runBytes: 1e6, runEntries, fanIn });
      expect(result.map(([, payload]) => payload[0])).toEqual(expected.map(([, payload]) => payload[0]));
    }),
    { seed: SEED },
  );
});

test("only a large sort spills, and it leaves no scratch file even when that fails", () => {
  const volume = new MemoryVolume();
  const entries = Array.from({ length: 250 }, (_, index): [Buffer, Buffer] => [
    Buffer.of(249 - index),
    Buffer.alloc(50_000, index),
  ]);
  sorted(volume, entries.slice(0, 10));
  expect(volume.count("spill")).toBe(0);
  expect(
    sorted(volume, entries).every(
      ([key, payload], index) => key[0] === index && payload.equals(entries[249 - index]![1]),
    ),
  ).toBe(true);
  expect(volume.count("spill")).toBeGreaterThan(100);
  volume.failCall(3, "spill");
  expect(() => sorted(volume, entries)).toThrow("Cannot spill");
  expect(volume.openScratchFiles).toBe(0);
});

test("sort keys in a row order texts as the collation does, in either direction", () => {
  const keyOfAll = (texts: string[], descending: boolean): Buffer => {
    const key = new SortKey();
    for (const text of texts) key.add(text, { by: "text", descending });
    return key.bytes.subarray(0, key.length);
  };
  const pair = fc.tuple(awkwardText, awkwardText);
  fc.assert(
    fc.property(pair, pair, fc.boolean(), (left, right, descending) => {
      const [first, second] = descending ? [right, left] : [left, right];
      expect(keyOfAll(left, descending).compare(keyOfAll(right, descending))).toBe(
        textOrder(first[0], second[0]) || textOrder(first[1], second[1]),
      );
    }),
    { seed: SEED, numRuns: 2000 },
  );
});
