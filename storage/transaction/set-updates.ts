/** Updates of whole sets of records. */

import type { Field } from "../fields/field.ts";
import { refusalOf, requireValue } from "../file/record-rules.ts";
import { keyOf } from "../index/index-key.ts";
import type { Pair } from "../records/pairs.ts";
import type { RecordSet } from "../sets/record-set.ts";
import { NO_OFFSETS, SEGMENT_BITS, subtract, toList } from "../sets/segment.ts";
import type { Steps } from "../steps.ts";
import type { UpdateUnit } from "./update-unit.ts";

const DELETIONS_IN_A_STEP = 100;

/** The unit has locked them. Those that are gone already are passed over. */
export function* deleteRecords(unit: UpdateUnit, records: RecordSet): Steps {
  let done = 0;
  for (const record of records) {
    if (unit.file.tables.records.has(record)) unit.deleteRecord(record);
    if (++done % DELETIONS_IN_A_STEP === 0) yield;
  }
}

export function problemWithFiling(field: Field): string | undefined {
  if (field.unique) return "is UNIQUE, so no set of records can be filed under it";
  if (!field.visible && (field.has("KEY") || field.orderedIndex)) return undefined;
  return "is neither INVISIBLE KEY nor INVISIBLE ORDERED, as FILE RECORDS needs";
}

/** Makes these records the only ones that have the pair, which the unit has locked. No record is read or changed. */
export function* fileRecords(unit: UpdateUnit, { code, value: text }: Pair, records: RecordSet): Steps {
  const { tables } = unit.file;
  const field = tables.dictionary.withCode(code)!;
  const problem = problemWithFiling(field);
  if (problem) throw refusalOf(tables, field, problem);
  const pair = { code, value: requireValue(tables, field, text) };
  unit.file.requireRoom(0);
  const { order, entries } = field.indexes[0]!;
  const key = keyOf(order, pair.value);
  const wanted = yield* tables.existing(records);
  for (let number = 0; number <= tables.control.nextRecord >>> SEGMENT_BITS; number++) {
    const [old = NO_OFFSETS, fresh = NO_OFFSETS] = [entries.segmentOf(key, number), wanted.segments[number]];
    for (const [kind, offsets] of [
      ["unfile", toList(subtract(old, fresh))],
      ["file", toList(subtract(fresh, old))],
    ] as const) {
      if (offsets.length > 0)
        unit.fileAll(
          kind,
          pair,
          Array.from(offsets, (offset) => (number << SEGMENT_BITS) | offset),
        );
    }
    yield;
  }
}
