import { ByteReader } from "../bytes/byte-reader.ts";
import { ByteWriter } from "../bytes/byte-writer.ts";
import type { Field, FieldIndex } from "../fields/field.ts";
import type { FileTables } from "../file/file-tables.ts";
import { keyOf, rangeOfKey } from "../index/index-key.ts";
import { ChangingSet } from "../sets/changing-set.ts";
import type { RecordSet } from "../sets/record-set.ts";
import { Sorter } from "../sort/sorter.ts";
import type { TemporaryPages } from "../sort/temporary-pages.ts";
import type { FieldCondition } from "./condition.ts";
import { valueTestOf } from "./condition.ts";
import { valuesOf } from "./index-access.ts";

export interface RecordOrder {
  readonly field: Field;
  /** The one of its indexes whose order it is. */
  readonly index: FieldIndex;
  readonly descending: boolean;
  /** A record comes once for each of its values, and not only for the first in this order. */
  readonly each: boolean;
  /** Only values that meet these count. With none, and without `each`, records that lack the field come last. */
  readonly conditions: readonly FieldCondition[];
}

/** The value is that by which the record came. Undefined stands for work with nothing to show, where others may run. */
export type OrderedRecords = Generator<{ readonly record: number; readonly value: string } | undefined, void, unknown>;

/** A set of less than this part of the file is sorted sooner than the whole index is gone through. */
const SMALL_SHARE = 1 / 8;
const RECORDS_IN_A_STEP = 200;

/** Records with equal values come in the order of their numbers. */
export function* recordsInOrder(
  tables: FileTables,
  records: RecordSet,
  order: RecordOrder,
  temporary: TemporaryPages,
): OrderedRecords {
  // A loop that raises each value would meet its records again and again in the index, if they came once a value.
  const sorts = order.field.visible && (order.each || records.size < SMALL_SHARE * tables.control.nextRecord);
  const seen = new ChangingSet();
  try {
    for (const item of sorts ? bySorting(tables, records, order, temporary) : byIndex(records, order)) {
      if (item && !order.each && !seen.add(item.record)) yield undefined;
      else yield item;
    }
  } finally {
    temporary.release();
  }
  if (order.each || order.conditions.length > 0) return;
  for (const record of records.without(seen.snapshot())) yield { record, value: "" };
}

function* byIndex(records: RecordSet, { index, conditions, descending }: RecordOrder): OrderedRecords {
  for (const entry of valuesOf(index, conditions, descending)) {
    const holders = entry && (yield* index.entries.search(rangeOfKey(entry.key), records));
    if (!entry || !holders?.size) yield undefined;
    else for (const record of holders) yield { record, value: entry.value };
  }
}

function* bySorting(
  tables: FileTables,
  records: RecordSet,
  { field, index: { order }, conditions, descending }: RecordOrder,
  temporary: TemporaryPages,
): OrderedRecords {
  const [sorter, reader, payload, tests] = [
    new Sorter(temporary),
    tables.reader(),
    new ByteWriter(),
    conditions.map(valueTestOf),
  ];
  let read = 0;
  for (const record of records) {
    const values = new Set<string>();
    for (let found = reader.moveTo(record) && reader.first(field.code); found; found = reader.next(field.code))
      values.add(reader.text());
    for (const value of values) {
      if (!tests.every((test) => test(value))) continue;
      const key = keyOf(order, value);
      // In number order the first byte tells numbers from the rest, which come last either way.
      if (descending) for (let at = order === "number" ? 1 : 0; at < key.length; at++) key[at]! ^= 0xff;
      if (sorter.add(key, payload.clear().number(record).text(value).view())) yield* sorter.endRun();
    }
    if (++read % RECORDS_IN_A_STEP === 0) yield undefined;
  }
  yield* sorter.finish();
  const merge = sorter.read();
  for (let entry = merge.next(); entry; entry = merge.next()) {
    const input = new ByteReader(entry.payload());
    yield { record: input.number(), value: input.text() };
  }
}
