/** Work on parts of buffers, without the views that Node's own methods allocate. */

/** Compares `length` bytes of `bytes` at `start` with all of `other`, as unsigned bytes; a prefix comes first. */
export function compareBytes(bytes: Buffer, start: number, length: number, other: Buffer): number {
  return compareRanges(bytes, start, start + length, other, 0, other.length);
}

export function copyOf(bytes: Buffer, start: number, length: number): Buffer {
  const copy = Buffer.allocUnsafe(length);
  if (length > 64) bytes.copy(copy, 0, start, start + length);
  else for (let i = 0; i < length; i++) copy[i] = bytes[start + i]!;
  return copy;
}

/** UTF-8. For a few ASCII characters, a loop is faster than a call into the runtime. */
export function textOf(bytes: Buffer, start: number, end: number): string {
  if (end - start > 12) return bytes.toString("utf8", start, end);
  let text = "";
  for (let at = start; at < end; at++) {
    if (bytes[at]! > 0x7f) return bytes.toString("utf8", start, end);
    text += String.fromCharCode(bytes[at]!);
  }
  return text;
}

export function copyInto(target: Buffer, at: number, source: Buffer): void {
  if (source.length > 64) target.set(source, at);
  else for (let i = 0; i < source.length; i++) target[at + i] = source[i]!;
}

export function compareRanges(
  left: Buffer,
  leftStart: number,
  leftEnd: number,
  right: Buffer,
  rightStart: number,
  rightEnd: number,
): number {
  const shared = Math.min(leftEnd - leftStart, rightEnd - rightStart);
  for (let i = 0; i < shared; i++) {
    const difference = left[leftStart + i]! - right[rightStart + i]!;
    if (difference !== 0) return difference;
  }
  return leftEnd - leftStart - (rightEnd - rightStart);
}

/** What `ByteWriter.number` wrote there. */
export function numberAt(bytes: Buffer, start: number): number {
  let value = bytes[start]! & 0x7f;
  for (let at = start, scale = 128; bytes[at]! > 0x7f; scale *= 128) value += (bytes[++at]! & 0x7f) * scale;
  return value;
}

export function endOfNumber(bytes: Buffer, start: number): number {
  let at = start;
  while (bytes[at]! > 0x7f) at++;
  return at + 1;
}
