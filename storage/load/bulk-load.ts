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
import { writePair } from "../records/pairs.ts";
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
    for (const field of rebuild.tables.dictionary.fields) this.#indexes.include(field);
  }

  defineField(definition: FieldDefinition): Field {
    this.#tables.dictionary.requireDefinable(definition);
    const field = this.#tables.dictionary.define(definition);
    this.#indexes.include(field);
    return field;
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
    const bytes = writePairs(tables, pairs, this.#keeper, this.#out.clear());
    tables.records.put(record, bytes);
    this.#offsets.push(record & OFFSET_MASK);
    if (!this.#indexes.takes(record)) finish(this.#indexes.endRun());
    this.#indexes.add(record, bytes);
    // Only plain pairs come back as they were given.
    if (pairs !== given) this.#addInvisible(record, pairs);
    return record;
  }

  /** A load ends with this. It throws a `FieldConflict` if two of the new records share a UNIQUE value. */
  finish(): void {
    this.#endSegment();
    finish(this.#indexes.finish());
  }

  #addInvisible(record: number, pairs: readonly Pair[]): void {
    const out = this.#out.clear();
    for (const { code, value } of pairs)
      if (!this.#tables.dictionary.withCode(code)!.visible) writePair(out, code, value);
    this.#indexes.add(record, out.view());
  }

  #endSegment(): void {
    if (this.#offsets.length > 0) this.#tables.existence.addAll(EXISTS, this.#segment, this.#offsets);
    this.#offsets = [];
  }
}
