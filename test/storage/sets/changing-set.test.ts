import { expect, test } from "vitest";
import { ChangingSet } from "../../../storage/sets/changing-set.ts";
import type { RecordSet } from "../../../storage/sets/record-set.ts";
import { RecordSetBuilder } from "../../../storage/sets/record-set-builder.ts";
import { Random, SEED } from "../support/random.ts";

test("a changing set agrees with a Set, and changes no set that it was given or has given out", () => {
  const random = new Random(SEED);
  const [set, model] = [new ChangingSet(), new Set<number>()];
  const shared: [RecordSet, string][] = [];
  const ascending = (records: Iterable<number>): number[] => [...records].sort((left, right) => left - right);
  const anyRecord = (): number => 65_536 * random.below(3) + random.pick([0, 65_000]) + random.below(536);
  for (let step = 0; step < 1500; step++) {
    const record = anyRecord();
    const builder = new RecordSetBuilder();
    const action = random.pick(["add", "remove", "addAll", "removeAll", "snapshot"] as const);
    if (action === "snapshot") {
      shared.push([set.snapshot(), ascending(model).join()]);
    } else if (action === "add" || action === "remove") {
      set[action](record);
      model[action === "add" ? "add" : "delete"](record);
    } else {
      for (let left = random.pick([3, 1200]); left > 0; left--) builder.add(anyRecord());
      const other = builder.build();
      shared.push([other, [...other].join()]);
      set[action](other);
      for (const each of other) model[action === "addAll" ? "add" : "delete"](each);
    }
    expect([set.has(record), set.after(record)]).toEqual([
      model.has(record),
      ascending(model).find((other) => other > record) ?? -1,
    ]);
  }
  for (const [other, expected] of shared) expect([...other].join()).toBe(expected);
});
