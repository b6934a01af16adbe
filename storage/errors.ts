import { clip } from "./values/characters.ts";

/** Stored data cannot be reached or trusted. The message is one sentence for the operator. */
export class StorageFailure extends Error {}

/** What was asked breaks a rule of the file. Nothing has changed. */
export class Refusal extends Error {}

/** An update that a field's constraint refuses. A request may handle it, in ON FIELD CONSTRAINT CONFLICT. */
export class FieldConflict extends Refusal {
  readonly file: string;
  readonly field: string;
  readonly value: string;
  /** The record that was to take the value. */
  readonly record: number;
  /**
   * For UNIQUE: the record that holds the value, or held it in a transaction that is still open. For AT-MOST-ONE there
   * is none.
   */
  readonly holder: number | undefined;
  /** The value that was to be changed. */
  oldValue = "";

  constructor(file: string, field: string, value: string, record: number, holder?: number) {
    const shown = clip(value, 255);
    super(
      holder === undefined
        ? `${field} is AT-MOST-ONE in file ${file}, so record ${record} cannot hold ${value ? `'${shown}' as ` : ""}a second occurrence`
        : `${field} is UNIQUE in file ${file}, and '${shown}' belongs to record ${holder}`,
    );
    this.file = file;
    this.field = field;
    this.value = value;
    this.record = record;
    this.holder = holder;
  }
}

/** Wraps an error of the operating system or SQLite; `doing` completes "Cannot ...". */
export function storageFailure(doing: string, cause: unknown): StorageFailure {
  if (cause instanceof StorageFailure) return cause;
  return new StorageFailure(`Cannot ${doing}: ${cause instanceof Error ? cause.message : String(cause)}`, { cause });
}
