/** Builds bytes in a buffer that grows. Numbers are unsigned LEB128, exact up to 2^53. */
export class ByteWriter {
  #buffer: Buffer;
  #length = 0;

  constructor(capacity = 128) {
    this.#buffer = Buffer.allocUnsafe(capacity);
  }

  get length(): number {
    return this.#length;
  }

  number(value: number): this {
    this.#reserve(8);
    let rest = value;
    while (rest > 0x7f) {
      this.#buffer[this.#length++] = (rest & 0x7f) | 0x80;
      rest = Math.floor(rest / 128);
    }
    this.#buffer[this.#length++] = rest;
    return this;
  }

  /** A count, then each one's distance from the one before. They must ascend. */
  numbers(values: readonly number[]): this {
    this.number(values.length);
    for (let i = 0; i < values.length; i++) this.number(values[i]! - (i === 0 ? 0 : values[i - 1]!));
    return this;
  }

  /** A length, then the bytes. */
  bytes(value: Buffer): this {
    return this.number(value.length).raw(value, 0, value.length);
  }

  /** Part of a buffer, with no length before it. */
  raw(source: Buffer, start: number, end: number): this {
    this.#reserve(end - start);
    const buffer = this.#buffer;
    if (end - start > 64) source.copy(buffer, this.#length, start, end);
    else for (let from = start, to = this.#length; from < end; ) buffer[to++] = source[from++]!;
    this.#length += end - start;
    return this;
  }

  /** A length in bytes, then UTF-8. */
  text(value: string): this {
    if (this.#shortAscii(value)) return this;
    const size = Buffer.byteLength(value);
    this.number(size);
    this.#reserve(size);
    this.#length += this.#buffer.write(value, this.#length);
    return this;
  }

  /** What was written. It shares the writer's memory, so it lasts until `clear`. */
  view(): Buffer {
    return this.#buffer.subarray(0, this.#length);
  }

  clear(): this {
    this.#length = 0;
    return this;
  }

  /** Most values are short and ASCII, and a loop is several times faster for them than a call into the runtime. */
  #shortAscii(value: string): boolean {
    if (value.length > 0x7f) return false;
    this.#reserve(value.length + 1);
    const buffer = this.#buffer;
    let at = this.#length;
    buffer[at++] = value.length;
    for (let i = 0; i < value.length; i++) {
      const unit = value.charCodeAt(i);
      if (unit > 0x7f) return false;
      buffer[at++] = unit;
    }
    this.#length = at;
    return true;
  }

  #reserve(extra: number): void {
    if (this.#length + extra <= this.#buffer.length) return;
    const larger = Buffer.allocUnsafe(2 * (this.#length + extra));
    this.#buffer.copy(larger, 0, 0, this.#length);
    this.#buffer = larger;
  }
}
