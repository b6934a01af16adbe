/** Reads what a `ByteWriter` wrote. Throws a RangeError rather than read past the end. */
export class ByteReader {
  readonly #buffer: Buffer;
  #position = 0;

  constructor(buffer: Buffer) {
    this.#buffer = buffer;
  }

  get position(): number {
    return this.#position;
  }

  get done(): boolean {
    return this.#position >= this.#buffer.length;
  }

  number(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.#buffer[this.#skip(1)]!;
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
  }

  numbers(): number[] {
    const values: number[] = [];
    for (let left = this.number(), value = 0; left > 0; left--) {
      value += this.number();
      values.push(value);
    }
    return values;
  }

  /** Shares the reader's memory. */
  bytes(): Buffer {
    const start = this.#skip(this.number());
    return this.#buffer.subarray(start, this.#position);
  }

  text(): string {
    const start = this.#skip(this.number());
    return this.#buffer.toString("utf8", start, this.#position);
  }

  #skip(length: number): number {
    const start = this.#position;
    if (start + length > this.#buffer.length) throw new RangeError("the bytes end in the middle of an item");
    this.#position += length;
    return start;
  }
}
