/** The members of a set among 65,536 neighbouring record numbers, known by their offsets. Never changed once in a set. */

export const SEGMENT_BITS = 16;
const SEGMENT_SIZE = 2 ** SEGMENT_BITS;
export const OFFSET_MASK = SEGMENT_SIZE - 1;
export const BITMAP_WORDS = SEGMENT_SIZE / 32;

/** Ascending. */
export type OffsetList = Uint16Array;
export type Bitmap = Int32Array;
export type Segment = OffsetList | Bitmap;

export const NO_OFFSETS: OffsetList = new Uint16Array(0);

export function isList(segment: Segment): segment is OffsetList {
  return segment instanceof Uint16Array;
}

/** Bitmaps are cut from slabs, because a buffer of their own costs more to make and collect than to compute. */
const BITMAPS_IN_A_SLAB = 8;
const slab = { words: new Int32Array(0), used: 0 };

/** Of zeros. */
export function newBitmap(): Bitmap {
  if (slab.used === slab.words.length) {
    slab.words = new Int32Array(BITMAPS_IN_A_SLAB * BITMAP_WORDS);
    slab.used = 0;
  }
  slab.used += BITMAP_WORDS;
  return slab.words.subarray(slab.used - BITMAP_WORDS, slab.used);
}

export function sizeOf(segment: Segment): number {
  if (isList(segment)) return segment.length;
  let size = 0;
  for (let i = 0; i < BITMAP_WORDS; i++) {
    let word = segment[i]!;
    word = (word - ((word >>> 1) & 0x55555555)) | 0;
    word = ((word & 0x33333333) + ((word >>> 2) & 0x33333333)) | 0;
    size += Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
  }
  return size;
}

/** The index of the first offset in the list that is not below `offset`. */
function placeIn(list: OffsetList, offset: number): number {
  let low = 0;
  let high = list.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (list[middle]! < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function has(segment: Segment, offset: number): boolean {
  if (isList(segment)) return segment[placeIn(segment, offset)] === offset;
  return (segment[offset >>> 5]! & (1 << offset)) !== 0;
}

/** The lowest offset from `least` on; -1 if there is none. */
export function firstFrom(segment: Segment, least: number): number {
  if (isList(segment)) return segment[placeIn(segment, least)] ?? -1;
  for (let i = least >>> 5, mask = -1 << least; i < BITMAP_WORDS; i++, mask = -1) {
    const word = segment[i]! & mask;
    if (word !== 0) return 32 * i + 31 - Math.clz32(word & -word);
  }
  return -1;
}

export function clearBit(bitmap: Bitmap, offset: number): void {
  bitmap[offset >>> 5]! &= ~(1 << offset);
}

export function setBit(bitmap: Bitmap, offset: number): void {
  bitmap[offset >>> 5]! |= 1 << offset;
}

export function addAll(bitmap: Bitmap, segment: Segment): Bitmap {
  if (isList(segment)) for (let i = 0; i < segment.length; i++) setBit(bitmap, segment[i]!);
  else for (let i = 0; i < BITMAP_WORDS; i++) bitmap[i]! |= segment[i]!;
  return bitmap;
}

/** Adds the offsets that are in both of the others, with no bitmap in between. */
export function addShared(bitmap: Bitmap, left: Bitmap, right: Bitmap): void {
  for (let i = 0; i < BITMAP_WORDS; i++) bitmap[i]! |= left[i]! & right[i]!;
}

/** Always a new bitmap. */
export function toBitmap(segment: Segment): Bitmap {
  const bitmap = newBitmap();
  if (isList(segment)) addAll(bitmap, segment);
  else bitmap.set(segment);
  return bitmap;
}

export function toList(segment: Segment, size?: number): OffsetList {
  if (isList(segment)) return segment;
  const list = new Uint16Array(size ?? sizeOf(segment));
  let length = 0;
  for (let i = 0; i < BITMAP_WORDS; i++) {
    for (let word = segment[i]!; word !== 0; word &= word - 1) list[length++] = 32 * i + 31 - Math.clz32(word & -word);
  }
  return list;
}

/** A copy of the bitmap: as a list, if that is much smaller. */
export function compacted(bitmap: Bitmap): Segment {
  const size = sizeOf(bitmap);
  return size <= BITMAP_WORDS / 2 ? toList(bitmap, size) : toBitmap(bitmap);
}

/** The answer for two bitmaps goes to `into`, which may be one of them, or else to a new bitmap. */
export function intersect(left: Segment, right: Segment, into?: Bitmap): Segment {
  if (isList(left)) return select(left, right, true);
  if (isList(right)) return select(right, left, true);
  const result = into ?? newBitmap();
  // Four words a pass run twice as fast as one, and every FIND spends its time here.
  for (let i = 0; i < BITMAP_WORDS; i += 4) {
    result[i] = left[i]! & right[i]!;
    result[i + 1] = left[i + 1]! & right[i + 1]!;
    result[i + 2] = left[i + 2]! & right[i + 2]!;
    result[i + 3] = left[i + 3]! & right[i + 3]!;
  }
  return result;
}

export function subtract(left: Segment, right: Segment): Segment {
  if (isList(left)) return select(left, right, false);
  const result = toBitmap(right);
  for (let i = 0; i < BITMAP_WORDS; i++) result[i] = left[i]! & ~result[i]!;
  return result;
}

/** Two lists of no more than this together stay a list. */
const LONGEST_MERGED_LIST = 256;

export function unite(left: Segment, right: Segment): Segment {
  if (isList(left) && isList(right) && left.length + right.length <= LONGEST_MERGED_LIST) {
    return Uint16Array.of(...left, ...select(right, left, false)).sort();
  }
  return addAll(toBitmap(left), right);
}

function select(list: OffsetList, other: Segment, inOther: boolean): OffsetList {
  const result = new Uint16Array(list.length);
  let length = 0;
  for (let i = 0; i < list.length; i++) if (has(other, list[i]!) === inOther) result[length++] = list[i]!;
  return length === list.length ? list : result.slice(0, length);
}
