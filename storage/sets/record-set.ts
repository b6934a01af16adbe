import {
  has,
  intersect,
  NO_OFFSETS,
  OFFSET_MASK,
  type OffsetList,
  SEGMENT_BITS,
  type Segment,
  sizeOf,
  subtract,
  toList,
  unite,
} from "./segment.ts";

type Segments = readonly (Segment | undefined)[];

/** A compressed set of one file's record numbers. It never changes. */
export class RecordSet {
  static readonly empty = new RecordSet([]);

  /** By segment number. */
  readonly segments: Segments;
  #size = -1;

  constructor(segments: Segments) {
    this.segments = segments;
  }

  static of(record: number): RecordSet {
    const segments = new Array<Segment | undefined>((record >>> SEGMENT_BITS) + 1).fill(undefined);
    segments[record >>> SEGMENT_BITS] = Uint16Array.of(record & OFFSET_MASK);
    return new RecordSet(segments);
  }

  get size(): number {
    if (this.#size < 0) this.#size = this.segments.reduce((sum, segment) => sum + (segment ? sizeOf(segment) : 0), 0);
    return this.#size;
  }

  has(record: number): boolean {
    const segment = this.segments[record >>> SEGMENT_BITS];
    return segment !== undefined && has(segment, record & OFFSET_MASK);
  }

  and(other: RecordSet): RecordSet {
    return this.#combine(other, (left, right) => left && right && intersect(left, right));
  }

  or(other: RecordSet): RecordSet {
    return this.#combine(other, (left, right) => (left && right ? unite(left, right) : (left ?? right)));
  }

  without(other: RecordSet): RecordSet {
    return this.#combine(other, (left, right) => (left && right ? subtract(left, right) : left));
  }

  /** Without the records below `least`. */
  from(least: number): RecordSet {
    return new RecordSet(
      this.segments.map((segment, number) => {
        const lowest = least - number * 2 ** SEGMENT_BITS;
        if (!segment || lowest <= 0) return segment;
        return lowest > OFFSET_MASK ? undefined : toList(segment).filter((offset) => offset >= lowest);
      }),
    );
  }

  walk(): RecordWalk {
    return new RecordWalk(this.segments);
  }

  *[Symbol.iterator](): Generator<number> {
    const walk = this.walk();
    for (let record = walk.next(); record >= 0; record = walk.next()) yield record;
  }

  #combine(other: RecordSet, operation: (left?: Segment, right?: Segment) => Segment | undefined): RecordSet {
    const segments: (Segment | undefined)[] = [];
    const count = Math.max(this.segments.length, other.segments.length);
    for (let number = 0; number < count; number++) {
      const segment = operation(this.segments[number], other.segments[number]);
      segments.push(segment?.length ? segment : undefined);
    }
    return new RecordSet(segments);
  }
}

/** Goes through a set in ascending order, with no allocation for each record. */
export class RecordWalk {
  readonly #segments: Segments;
  #number = -1;
  #offsets: OffsetList = NO_OFFSETS;
  #index = 0;

  constructor(segments: Segments) {
    this.#segments = segments;
  }

  /** -1 at the end. */
  next(): number {
    while (this.#index === this.#offsets.length) {
      if (this.#number + 1 >= this.#segments.length) return -1;
      this.#offsets = toList(this.#segments[++this.#number] ?? NO_OFFSETS);
      this.#index = 0;
    }
    return (this.#number << SEGMENT_BITS) | this.#offsets[this.#index++]!;
  }
}
