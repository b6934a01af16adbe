/** Memory for bytes that are built, used and forgotten at once. Making a Buffer costs more than filling a short one. */
export class Scratch {
  readonly #capacity: number;
  #memory: Buffer | undefined;
  readonly #views: Buffer[] = [];

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  /** As `of`, filled from part of another buffer. */
  copy(source: Buffer, start: number, end: number): Buffer {
    if (end - start > this.#capacity) return source.subarray(start, end);
    const bytes = this.of(end - start);
    for (let at = start; at < end; at++) bytes[at - start] = source[at]!;
    return bytes;
  }

  /** Good until the next call. */
  of(length: number): Buffer {
    if (length > this.#capacity) return Buffer.allocUnsafe(length);
    this.#memory ??= Buffer.alloc(this.#capacity);
    this.#views[length] ??= this.#memory.subarray(0, length);
    return this.#views[length];
  }
}
