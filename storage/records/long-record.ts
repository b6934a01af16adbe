import { PageType } from "../pages/page.ts";
import type { Link } from "../pages/page-chain.ts";
import { CHAIN_CAPACITY, readChain, writeLink } from "../pages/page-chain.ts";
import type { PageSpace } from "../pages/page-space.ts";
import { hasPair, splitPairs } from "./pairs.ts";

/** Between the offsets `from` and `at` of a record, `before` pairs have the field's code. */
export interface Mark {
  from: number;
  at: number;
  readonly before: number;
}

/** After so many searches for a pair, counting all pairs once is the cheaper way. */
const SEARCHES_BEFORE_COUNTING = 50;

/**
 * A record that is a chain of pages, and a copy of it in one piece. A splice changes the copy and only the pages that
 * it touches, and marks let a search go on where the last one stopped. So a record is built, and read, in linear time.
 */
export class LongRecord {
  /** The record is the first `length` of them. */
  bytes: Buffer;
  length: number;
  /** By field code. Readers set them, and a splice keeps them true. */
  readonly marks = new Map<number, Mark>();
  readonly #pages: PageSpace;
  readonly #links: Link[] = [];
  #searches = 0;
  /** How often each pair occurs, by its bytes. */
  #counts: Map<string, number> | undefined;

  constructor(pages: PageSpace, first: number) {
    this.#pages = pages;
    this.bytes = readChain(pages, first, this.#links);
    this.length = this.bytes.length;
  }

  holds(pair: Buffer): boolean {
    if (++this.#searches === SEARCHES_BEFORE_COUNTING) {
      this.#counts = new Map();
      this.#count(this.bytes.subarray(0, this.length), 1);
    }
    return this.#counts?.has(pair.toString("latin1")) ?? hasPair(this.bytes.subarray(0, this.length), pair);
  }

  /** The chain keeps its first page. Something must be left of the record. */
  splice(start: number, end: number, pairs: Buffer): void {
    const growth = pairs.length - (end - start);
    this.#moveMarks(start, end, pairs);
    this.#count(this.bytes.subarray(start, end), -1);
    this.#count(pairs, 1);
    if (this.length + growth > this.bytes.length) this.bytes = Buffer.concat([this.bytes], 2 * (this.length + growth));
    if (growth !== 0) this.bytes.copyWithin(end + growth, end, this.length);
    this.bytes.set(pairs, start);
    this.#rewritePages(start, end, growth);
    this.length += growth;
  }

  #count(pairs: Buffer, change: number): void {
    const counts = this.#counts;
    if (!counts) return;
    for (const { start, end } of splitPairs(pairs)) {
      const key = pairs.toString("latin1", start, end);
      const count = (counts.get(key) ?? 0) + change;
      if (count > 0) counts.set(key, count);
      else counts.delete(key);
    }
  }

  #moveMarks(start: number, end: number, pairs: Buffer): void {
    const growth = pairs.length - (end - start);
    let touched: number[] | undefined;
    for (const [code, mark] of this.marks) {
      if (mark.at <= start) continue;
      touched ??= [...splitPairs(this.bytes.subarray(start, end)), ...splitPairs(pairs)].map((pair) => pair.code);
      if (mark.at < end || (mark.from > start && mark.from <= end) || touched.includes(code)) {
        this.marks.delete(code);
      } else {
        mark.at += growth;
        if (mark.from > start) mark.from += growth;
      }
    }
  }

  /** Lays the bytes out again over the pages that held those from `start` to `end`. */
  #rewritePages(start: number, end: number, growth: number): void {
    const links = this.#links;
    let [first, offset] = this.#linkAt(start);
    let last = first;
    let size = links[first]!.size;
    while (offset + size < end) size += links[++last]!.size;
    size += growth;
    // Thin pages are joined to a neighbour, and so no page is left empty.
    while (last + 1 < links.length && size + links[last + 1]!.size <= CHAIN_CAPACITY) size += links[++last]!.size;
    if (first > 0 && size + links[first - 1]!.size <= CHAIN_CAPACITY) {
      size += links[--first]!.size;
      offset -= links[first]!.size;
    }

    const count = Math.ceil(size / CHAIN_CAPACITY);
    const old = links.slice(first, last + 1);
    for (const { page } of old.slice(count)) this.#pages.free(page);
    // Growth at the end leaves full pages. In the middle it shares the room out, for the next insertion.
    const share = last === links.length - 1 ? CHAIN_CAPACITY : Math.ceil(size / count);
    const fresh: Link[] = [];
    for (let index = 0; index < count; index++) {
      const page = old[index]?.page ?? this.#pages.allocate(PageType.chain);
      fresh.push({ page, size: Math.min(share, size - index * share) });
    }
    for (const [index, { page, size: length }] of fresh.entries()) {
      const part = this.bytes.subarray(offset + index * share, offset + index * share + length);
      const next = (fresh[index + 1] ?? links[last + 1])?.page ?? 0;
      writeLink(this.#pages, page, part, next, index === 0 ? Math.min(start - offset, old[0]!.size) : 0);
    }
    links.splice(first, old.length, ...fresh);
  }

  /** The index of the page that holds the offset, or else of the last, and where its bytes start. */
  #linkAt(wanted: number): [index: number, offset: number] {
    const links = this.#links;
    let index = 0;
    let offset = 0;
    if (wanted < this.length / 2) {
      while (offset + links[index]!.size <= wanted) offset += links[index++]!.size;
    } else {
      index = links.length - 1;
      for (offset = this.length - links[index]!.size; offset > wanted; ) offset -= links[--index]!.size;
    }
    return [index, offset];
  }
}
