import { compareRanges, endOfNumber, numberAt } from "../bytes/ranges.ts";
import type { Steps } from "../steps.ts";

/** A step of the sort moves about this many entries. */
const MOVES_IN_A_STEP = 16_384;
/** As many bytes as a double holds exactly. */
const DIGEST_BYTES = 6;

/**
 * The numbers of the entries, in the order of their keys; equal keys keep their order. Entry n starts at `starts[n]`
 * with its key's length. It is a merge sort of our own because the built-in one cannot yield.
 */
export function* orderOfKeys(bytes: Buffer, starts: readonly number[]): Steps<Int32Array> {
  const keys = new Keys(bytes, starts);
  const count = starts.length;
  let [from, to] = [new Int32Array(count), new Int32Array(count)];
  for (let entry = 0; entry < count; entry++) from[entry] = entry;
  for (let width = 1; width < count; width *= 2) {
    const stride = Math.max(2 * width, MOVES_IN_A_STEP);
    for (let start = 0; start < count; start += stride) {
      keys.mergeAll(from, to, start, Math.min(count, start + stride), width);
      if (count > MOVES_IN_A_STEP) yield;
    }
    [from, to] = [to, from];
  }
  return from;
}

class Keys {
  readonly #bytes: Buffer;
  readonly #starts: readonly number[];
  /** Each key's first bytes after those that all share. Most comparisons need no more. */
  readonly #digests: Float64Array;

  constructor(bytes: Buffer, starts: readonly number[]) {
    this.#bytes = bytes;
    this.#starts = starts;
    this.#digests = new Float64Array(starts.length);
    const first = endOfNumber(bytes, 0);
    let shared = numberAt(bytes, 0);
    for (const start of starts) {
      const key = endOfNumber(bytes, start);
      const most = Math.min(shared, numberAt(bytes, start));
      for (shared = 0; shared < most && bytes[key + shared] === bytes[first + shared]; ) shared++;
    }
    for (let entry = 0; entry < starts.length; entry++) {
      const [key, length] = [endOfNumber(bytes, starts[entry]!), numberAt(bytes, starts[entry]!)];
      let digest = 0;
      for (let i = shared; i < shared + DIGEST_BYTES; i++) digest = 256 * digest + (i < length ? bytes[key + i]! : 0);
      this.#digests[entry] = digest;
    }
  }

  /** Merges each pair of neighbouring runs of that width. */
  mergeAll(from: Int32Array, to: Int32Array, first: number, last: number, width: number): void {
    for (let start = first; start < last; start += 2 * width) {
      const middle = Math.min(last, start + width);
      const end = Math.min(last, middle + width);
      const isInOrder = middle === end || !this.#precedes(from[middle]!, from[middle - 1]!);
      for (let at = start, left = start, right = middle; at < end; at++) {
        const takesRight = left === middle || (!isInOrder && right < end && this.#precedes(from[right]!, from[left]!));
        to[at] = from[takesRight ? right++ : left++]!;
      }
    }
  }

  #precedes(one: number, other: number): boolean {
    const difference = this.#digests[one]! - this.#digests[other]!;
    if (difference !== 0) return difference < 0;
    const bytes = this.#bytes;
    const left = this.#starts[one]!;
    const right = this.#starts[other]!;
    const leftKey = endOfNumber(bytes, left);
    const rightKey = endOfNumber(bytes, right);
    return (
      compareRanges(
        bytes,
        leftKey,
        leftKey + numberAt(bytes, left),
        bytes,
        rightKey,
        rightKey + numberAt(bytes, right),
      ) < 0
    );
  }
}
