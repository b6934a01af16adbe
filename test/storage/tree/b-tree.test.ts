import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BTree, LONGEST_KEY, LONGEST_VALUE } from "../../../storage/tree/b-tree.ts";
import { BlobTree } from "../../../storage/tree/blob-tree.ts";
import { barePages, expectSoundPages, POOL_FRAMES } from "../support/bare-pages.ts";
import { SEED } from "../support/random.ts";

/** Long keys fill a branch with eight cells, so a few hundred of them make a deep tree. */
const keyOf = (number: number): string => String(number).padEnd([0, 40, LONGEST_KEY, LONGEST_KEY][number % 4]!, ".");
const bytes = (text: string): Buffer => Buffer.from(text);

/** A step without a length is a delete. */
function stepsWith(length: fc.Arbitrary<number>, most: number) {
  const step = fc.record({ key: fc.nat(most).map(keyOf), length: fc.option(length, { freq: 4 }) });
  return fc.array(step, { minLength: most / 2, maxLength: 2 * most, size: "max" });
}

function apply(tree: BTree | BlobTree, steps: { key: string; length: number | null }[]): Map<string, string> {
  const model = new Map<string, string>();
  for (const [index, { key, length }] of steps.entries()) {
    expect(tree.get(bytes(key))?.toString()).toBe(model.get(key));
    if (length === null) {
      tree.delete(bytes(key));
      model.delete(key);
    } else {
      model.set(key, "".padEnd(length, `${index},`));
      tree.put(bytes(key), bytes(model.get(key)!));
    }
  }
  return model;
}

describe.each(POOL_FRAMES)("with %i frames", (frames) => {
  test("a B-tree is an ordered map, and gives back its pages when it is emptied", () => {
    const length = fc.oneof(fc.nat(20), fc.nat(LONGEST_VALUE), fc.constant(LONGEST_VALUE));
    const property = fc.property(stepsWith(length, 400), (steps) => {
      const pages = barePages(frames);
      const tree = new BTree(pages, BTree.create(pages));
      const model = apply(tree, steps);
      const keys = [...model.keys()].sort();
      expect(Array.from(tree.entries(), (entry) => entry.map(String))).toEqual(
        keys.map((key) => [key, model.get(key)]),
      );
      for (const { key } of steps.slice(0, 30)) {
        const cursor = tree.seek(bytes(key));
        expect(cursor.settle() ? String(cursor.key()) : undefined).toBe(keys.find((other) => other >= key));
      }
      expectSoundPages(pages, tree);
      for (const key of keys.slice(0, keys.length / 2)) tree.delete(bytes(key));
      for (const key of keys) tree.put(bytes(key), bytes(key));
      expectSoundPages(pages, tree);
      for (const key of model.keys()) tree.delete(bytes(key));
      expect([...tree.entries()]).toEqual([]);
      expect(expectSoundPages(pages, tree)).toBe(1);
    });
    fc.assert(property, { seed: SEED, numRuns: 4 });
  });

  test("a put from a remembered cursor lands where a fresh one would, among splits and deletes", () => {
    const run = fc.record({ from: fc.nat(300), count: fc.nat(40), isDelete: fc.boolean() });
    const property = fc.property(fc.array(run, { minLength: 20, maxLength: 40 }), (runs) => {
      const pages = barePages(frames);
      const tree = new BTree(pages, BTree.create(pages));
      const model = new Set<string>();
      for (const { from, count, isDelete } of runs) {
        for (let number = from; number < from + count; number++) {
          const key = String(1000 + number).padEnd(LONGEST_KEY, ".");
          if (isDelete) {
            tree.delete(bytes(key));
            model.delete(key);
          } else {
            const cursor = tree.seekNear(bytes(key));
            expect(cursor.isAt(bytes(key))).toBe(model.has(key));
            tree.put(bytes(key), bytes("x"), cursor);
            model.add(key);
          }
        }
      }
      expect(Array.from(tree.entries(), ([key]) => String(key))).toEqual([...model].sort());
      expectSoundPages(pages, tree);
    });
    fc.assert(property, { seed: SEED, numRuns: 10 });
  });

  test("a blob tree keeps values of any length", () => {
    const length = fc.oneof(fc.nat(30_000), fc.constantFrom(0, 2046, 2047, 2048, 8687, 8688, 8689, 2 * 8688));
    const property = fc.property(stepsWith(length, 60), (steps) => {
      const pages = barePages(frames);
      const tree = new BlobTree(pages, BTree.create(pages));
      const model = apply(tree, steps);
      expect(tree.keys().map(String)).toEqual([...model.keys()].sort());
      for (const [key, value] of model) expect(String(tree.get(bytes(key)))).toBe(value);
      expectSoundPages(pages, tree);
      for (const key of model.keys()) tree.delete(bytes(key));
      expect(expectSoundPages(pages, tree)).toBe(1);
    });
    fc.assert(property, { seed: SEED, numRuns: 6 });
  });
});

test("keys in ascending order leave full pages", () => {
  const pages = barePages(50);
  const tree = new BTree(pages, BTree.create(pages));
  // With its key and slot, an entry takes 1,000 bytes: eight to a page.
  for (let number = 1000; number < 1800; number++) tree.put(bytes(String(number)), Buffer.alloc(990));
  expect(expectSoundPages(pages, tree)).toBe(100 + 1);
});
