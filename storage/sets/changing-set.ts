import { RecordSet } from "./record-set.ts";
import type { Bitmap, Segment } from "./segment.ts";
import {
  addAll,
  clearBit,
  firstFrom,
  has,
  isList,
  newBitmap,
  OFFSET_MASK,
  SEGMENT_BITS,
  setBit,
  subtract,
  toBitmap,
} from "./segment.ts";

/**
 * A set of record numbers that changes in place, so that adding one record costs the same whatever the set's size.
 * It shares segments with the sets that it is given and gives out, and copies one before it changes it.
 */
export class ChangingSet {
  readonly #segments: (Segment | undefined)[] = [];
  /** The segments that nobody else holds. */
  readonly #own = new Map<number, Bitmap>();

  has(record: number): boolean {
    const segment = this.#segments[record >>> SEGMENT_BITS];
    return segment !== undefined && has(segment, record & OFFSET_MASK);
  }

  /** False if it was there already. */
  add(record: number): boolean {
    if (this.has(record)) return false;
    setBit(this.#ownSegment(record >>> SEGMENT_BITS), record & OFFSET_MASK);
    return true;
  }

  remove(record: number): void {
    clearBit(this.#ownSegment(record >>> SEGMENT_BITS), record & OFFSET_MASK);
  }

  addAll(set: RecordSet): void {
    for (const [number, segment] of set.segments.entries()) {
      if (segment && this.#segments[number]) addAll(this.#ownSegment(number), segment);
      else if (segment) this.#segments[number] = segment;
    }
  }

  removeAll(set: RecordSet): void {
    for (const [number, segment] of set.segments.entries()) {
      if (!segment || !this.#segments[number]) continue;
      const own = this.#ownSegment(number);
      if (isList(segment)) for (const offset of segment) clearBit(own, offset);
      else own.set(subtract(own, segment));
    }
  }

  /** The lowest record above this one; -1 if there is none. */
  after(record: number): number {
    let least = (record + 1) & OFFSET_MASK;
    for (let number = (record + 1) >>> SEGMENT_BITS; number < this.#segments.length; number++, least = 0) {
      const segment = this.#segments[number];
      const offset = segment ? firstFrom(segment, least) : -1;
      if (offset >= 0) return (number << SEGMENT_BITS) | offset;
    }
    return -1;
  }

  /** The set as it is now. */
  snapshot(): RecordSet {
    this.#own.clear();
    return new RecordSet(Array.from(this.#segments));
  }

  #ownSegment(number: number): Bitmap {
    let own = this.#own.get(number);
    if (!own) {
      const shared = this.#segments[number];
      own = shared ? toBitmap(shared) : newBitmap();
      this.#own.set(number, own);
      this.#segments[number] = own;
    }
    return own;
  }
}
