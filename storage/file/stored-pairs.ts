import type { ByteWriter } from "../bytes/byte-writer.ts";
import type { Field } from "../fields/field.ts";
import { storedFormOf } from "../fields/field-values.ts";
import type { Pair } from "../records/pairs.ts";
import { writePair } from "../records/pairs.ts";
import { Tag, tagged } from "../records/stored-values.ts";
import type { FileTables } from "./file-tables.ts";

/** The two additions that a pair may need before a record can hold it. A transaction journals them, and a load does not. */
export interface ValueKeeper {
  addCodedValue(value: string): void;
  addObject(content: Buffer): void;
}

export function keeperOf({ values }: FileTables): ValueKeeper {
  return {
    addCodedValue: (value) => values.coded.add(value),
    addObject: (content) => void values.objects.add(content),
  };
}

/** Writes the visible ones among pairs that have passed the rules. */
export function writePairs(tables: FileTables, pairs: readonly Pair[], keeper: ValueKeeper, out: ByteWriter): Buffer {
  for (const { code, value } of pairs) {
    const field = tables.dictionary.withCode(code)!;
    if (field.visible) writePair(out, code, field.isPlain ? value : keep(tables, field, value, keeper));
  }
  return out.view();
}

function keep({ values, control }: FileTables, field: Field, value: string, keeper: ValueKeeper): string | Buffer {
  const stored = storedFormOf(field, value, values.coded);
  if (stored !== undefined) return stored;
  if (!field.isLarge) {
    keeper.addCodedValue(value);
    return tagged(Tag.coded, control.lastCodedValue);
  }
  if (value === "") return value;
  keeper.addObject(Buffer.from(value));
  return tagged(Tag.object, control.lastObject);
}
