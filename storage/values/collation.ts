/** The order of text: code page 1047, then all other characters by code point. So a < A < 1. */
import { cp1047 } from "../../protocol/code-pages/tables.ts";

const latinRanks = Uint8Array.from({ length: 256 }, (_, codePoint) => cp1047.byteOf(codePoint)!);

export function rankOf(codePoint: number): number {
  return codePoint < 256 ? latinRanks[codePoint]! : codePoint;
}

export function codePointOfRank(rank: number): number {
  return rank < 256 ? cp1047.codePointOf(rank) : rank;
}

export function compareText(left: string, right: string): number {
  const shared = Math.min(left.length, right.length);
  for (let i = 0; i < shared; i++) {
    if (left.charCodeAt(i) !== right.charCodeAt(i)) return rankOf(left.codePointAt(i)!) - rankOf(right.codePointAt(i)!);
  }
  return left.length - right.length;
}
