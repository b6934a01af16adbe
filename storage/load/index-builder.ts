import { compareBytes } from "../bytes/ranges.ts";
import { FieldConflict } from "../errors.ts";
import type { Field, FieldIndex } from "../fields/field.ts";
import { MAX_VALUE_LENGTH } from "../fields/field-definition.ts";
import type { FileTables } from "../file/file-tables.ts";
import type { Rebuild } from "../file/rebuild.ts";
import { mustBeUnique } from "../file/record-rules.ts";
import type { IndexOrder } from "../index/index-key.ts";
import { longestKeyOf, valueOfKey, writeKey } from "../index/index-key.ts";
import type { InvertedIndex } from "../index/inverted-index.ts";
import { SEGMENT_BITS } from "../sets/segment.ts";
import type { Merge } from "../sort/run.ts";
import { Sorter } from "../sort/sorter.ts";
import type { TemporaryPages } from "../sort/temporary-pages.ts";
import type { Steps } from "../steps.ts";
import { ValueGroups } from "./value-groups.ts";

const ENTRIES_IN_A_STEP = 1000;

/**
 * Indexes records that are in Table B already. Each segment's values are sorted into a run, and at the end the runs are
 * merged into the tree in its own order. So each page of an index is written once, however small the pool is.
 */
export class IndexBuilder {
  readonly #tables: FileTables;
  readonly #temporary: TemporaryPages;
  readonly #groups = new ValueGroups();
  readonly #sorters = new Map<FieldIndex, { readonly field: Field; readonly sorter: Sorter }>();
  /** An entry: the tree's key, and the offsets as u16. */
  readonly #key = Buffer.allocUnsafe(longestKeyOf(" ".repeat(2 * MAX_VALUE_LENGTH)) + 2);
  readonly #list = Buffer.allocUnsafe(2 * 2 ** SEGMENT_BITS);

  constructor({ tables, temporary }: Rebuild) {
    this.#tables = tables;
    this.#temporary = temporary;
  }

  /** Takes the field's values from these records. */
  *addRecords(field: Field, indexes: readonly FieldIndex[], segment: number, offsets: ArrayLike<number>): Steps {
    if (indexes.length === 0) return;
    this.#group(field, segment, offsets);
    for (const index of indexes) {
      this.#addGroups(field, index, segment);
      yield* this.#sorterOf(field, index).endRun();
    }
    yield;
  }

  /** `offsets` ascend. True if the caller should call `endRuns` soon. */
  addValue(field: Field, index: FieldIndex, value: string, segment: number, offsets: ArrayLike<number>): boolean {
    return this.#add(this.#sorterOf(field, index), index.order, value, segment, offsets);
  }

  *endRuns(): Steps {
    for (const { sorter } of this.#sorters.values()) yield* sorter.endRun();
  }

  /** Throws a `FieldConflict` if two of the records share a UNIQUE value. */
  *finish(): Steps {
    for (const [index, { field, sorter }] of this.#sorters) {
      yield* sorter.finish();
      const merge = sorter.read();
      const requireFirst = field.unique ? uniquenessCheck(this.#tables, field, index.order) : undefined;
      while (writeSome(merge, index.entries, requireFirst)) yield;
    }
    this.#sorters.clear();
  }

  #group(field: Field, segment: number, offsets: ArrayLike<number>): void {
    const { code } = field;
    const groups = this.#groups;
    const reader = this.#tables.reader();
    let repeats = false;
    groups.clear();
    for (let i = 0; i < offsets.length; i++) {
      reader.moveTo((segment << SEGMENT_BITS) | offsets[i]!);
      for (let occurs = reader.first(code); occurs; repeats ||= occurs) {
        groups.add(reader.bytes, reader.valueStart, reader.valueEnd, offsets[i]!);
        occurs = reader.next(code);
      }
    }
    if (repeats) this.#tables.dictionary.noteRepetition(field);
  }

  #addGroups(field: Field, index: FieldIndex, segment: number): void {
    const groups = this.#groups;
    const sorter = this.#sorterOf(field, index);
    for (let group = 0; group < groups.count; group++) {
      this.#add(sorter, index.order, groups.value(group, this.#tables.values), segment, groups.offsets(group));
    }
  }

  #add(sorter: Sorter, order: IndexOrder, value: string, segment: number, offsets: ArrayLike<number>): boolean {
    const [key, list] = [this.#key, this.#list];
    const end = writeKey(order, value, key, 0);
    key[end] = segment >>> 8;
    key[end + 1] = segment;
    for (let i = 0; i < offsets.length; i++) {
      list[2 * i] = offsets[i]!;
      list[2 * i + 1] = offsets[i]! >>> 8;
    }
    return sorter.add(key, list, end + 2, 2 * offsets.length);
  }

  #sorterOf(field: Field, index: FieldIndex): Sorter {
    if (!this.#sorters.has(index)) this.#sorters.set(index, { field, sorter: new Sorter(this.#temporary) });
    return this.#sorters.get(index)!.sorter;
  }
}

type HolderCheck = (key: Buffer, record: number) => void;

/** False at the end. */
function writeSome(merge: Merge, index: InvertedIndex, check: HolderCheck | undefined): boolean {
  for (let written = 0; written < ENTRIES_IN_A_STEP; written++) {
    const entry = merge.next();
    if (!entry) return false;
    const { bytes, keyStart, keyEnd, payloadStart, end } = entry;
    const key = bytes.subarray(keyStart, keyEnd - 2);
    const segment = (bytes[keyEnd - 2]! << 8) | bytes[keyEnd - 1]!;
    const offsets: number[] = [];
    for (let at = payloadStart; at < end; at += 2) offsets.push(bytes[at]! | (bytes[at + 1]! << 8));
    if (check) for (const offset of offsets) check(key, (segment << SEGMENT_BITS) | offset);
    index.addAll(key, segment, offsets);
  }
  return true;
}

/** It must be given every holder of every value, in the order of the keys. */
function uniquenessCheck(tables: FileTables, field: Field, order: IndexOrder): HolderCheck {
  let last: Buffer = Buffer.alloc(0);
  let holder = -1;
  return (key, record) => {
    if (record !== holder && compareBytes(key, 0, key.length, last) === 0) {
      const value = valueOfKey(order, key);
      if (mustBeUnique(field, value)) throw new FieldConflict(tables.name, field.name, value, record, holder);
    }
    last = key;
    holder = record;
  };
}
