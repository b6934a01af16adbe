import { ByteWriter } from "../bytes/byte-writer.ts";
import type { Field } from "../fields/field.ts";
import type { FieldDefinition } from "../fields/field-definition.ts";
import type { FileTables } from "../file/file-tables.ts";
import { EXISTS } from "../file/file-tables.ts";
import type { Rebuild } from "../file/rebuild.ts";
import { completePairs, nextRecordNumber } from "../file/record-rules.ts";
import type { ValueKeeper } from "../file/stored-pairs.ts";
import { keeperOf, writePairs } from "../file/stored-pairs.ts";
import type { Pair } from "../records/pairs.ts";
import { OFFSET_MASK, SEGMENT_BITS } from "../sets/segment.ts";
import { finish } from "../steps.ts";
import { IndexBuilder } from "./index-builder.ts";

/** Adds many records to a file that is being rebuilt, in bounded memory. They are indexed at the end. */
export class BulkLoad {
  readonly #rebuild: Rebuild;
  readonly #tables: FileTables;
  readonly #indexes: IndexBuilder;
  readonly #keeper: ValueKeeper;
  readonly #out = new ByteWriter();
  #segment = 0;
  #offsets: number[] = [];

  constructor(rebuild: Rebuild) {
    this.#rebuild = rebuild;
    this.#tables = rebuild.tables;
    this.#indexes = new IndexBuilder(rebuild);
    this.#keeper = keeperOf(rebuild.tables);
  }

  defineField(definition: FieldDefinition): Field {
    this.#tables.dictionary.requireDefinable(definition);
    return this.#tables.dictionary.define(definition);
  }

  /** Returns the record's number. After a `Refusal` the load is as it was before the call. */
  add(given: readonly Pair[]): number {
    const tables = this.#tables;
    const record = nextRecordNumber(tables);
    if (record >>> SEGMENT_BITS !== this.#segment) {
      this.#endSegment();
      this.#segment = record >>> SEGMENT_BITS;
    }
    const pairs = completePairs(tables, record, undefined, given);
    this.#rebuild.file.requireRoom(0);
    tables.records.put(record, writePairs(tables, pairs, this.#keeper, this.#out.clear()));
    this.#offsets.push(record & OFFSET_MASK);
    // Only plain pairs come back as they were given.
    if (pairs !== given) this.#addInvisible(pairs, record & OFFSET_MASK);
    return record;
  }

  /** A load ends with this. It throws a `FieldConflict` if two of the new records share a UNIQUE value. */
  finish(): void {
    this.#endSegment();
    finish(this.#indexes.finish());
  }

  #addInvisible(pairs: readonly Pair[], offset: number): void {
    for (const { code, value } of pairs) {
      const field = this.#tables.dictionary.withCode(code)!;
      for (const index of field.visible ? [] : field.indexes) {
        if (this.#indexes.addValue(field, index, value, this.#segment, [offset])) finish(this.#indexes.endRuns());
      }
    }
  }

  #endSegment(): void {
    if (this.#offsets.length === 0) return;
    const { existence, dictionary } = this.#tables;
    existence.addAll(EXISTS, this.#segment, this.#offsets);
    for (const field of dictionary.fields)
      finish(this.#indexes.addRecords(field, field.indexes, this.#segment, this.#offsets));
    this.#offsets = [];
  }
}
