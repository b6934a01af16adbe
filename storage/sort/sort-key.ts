/** Values as bytes whose order is the order that a SORT asks for. Several can stand in a row, as one key. */

import { longestKeyOf, writeKey, writeNumber } from "../index/index-key.ts";
import { characterCount } from "../values/characters.ts";
import { parseDecimal } from "../values/decimal.ts";

export interface Ordering {
  readonly by: "text" | "number" | "right-adjusted";
  readonly descending: boolean;
}

/** In either direction, values that are not numbers follow those that are, and missing values come last. */
const [VALID, NOT_A_NUMBER, MISSING] = [1, 2, 3];

export class SortKey {
  bytes = Buffer.allocUnsafe(256);
  length = 0;

  add(value: string | undefined, { by, descending }: Ordering): void {
    const needed = this.length + 3 + longestKeyOf(value ?? "");
    if (needed > this.bytes.length) this.bytes = Buffer.concat([this.bytes], 2 * needed);
    const { bytes } = this;
    const start = this.length;
    if (value === undefined) {
      bytes[this.length++] = MISSING;
      return;
    }
    const number = by === "number" ? parseDecimal(value) : Number.NaN;
    if (!Number.isNaN(number)) {
      this.length = writeNumber(number, bytes, start);
    } else if (by === "right-adjusted") {
      const text = value.replace(/^ +/, "");
      this.length = writeKey("text", text, bytes, bytes.writeUInt16BE(characterCount(text), start + 1));
    } else {
      this.length = writeKey("text", value, bytes, start + 1);
    }
    bytes[start] = by === "number" && Number.isNaN(number) ? NOT_A_NUMBER : VALID;
    if (descending) for (let at = start + 1; at < this.length; at++) bytes[at]! ^= 0xff;
  }
}
