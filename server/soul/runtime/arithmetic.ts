/** Decimal arithmetic of 15 significant digits, on doubles. Whole numbers take no extra step. */
import { POWERS_OF_TEN, parseDecimal, plainDecimal, SIGNIFICANT_DIGITS } from "../../../storage/values/decimal.ts";
import type { Places } from "../tree.ts";

/** The greatest DP. */
export const MOST_PLACES = 9;
const EXACT_BELOW = 1e15;

export function numberOf(text: string): number {
  return parseDecimal(text) || 0;
}

export function round(value: number): number {
  return isShortWhole(value) ? value : Number(value.toPrecision(SIGNIFICANT_DIGITS));
}

/** Rounds at the 15th digit of the largest number involved, so that 100.1 - 100 is 0.1 and no error is left to grow. */
export function add(left: number, right: number): number {
  const sum = left + right;
  return isShortWhole(sum) ? sum : roundBeside(sum, Math.max(Math.abs(left), Math.abs(right), Math.abs(sum)));
}

/** Drops the decimals after `places`. */
export function cut(value: number, places: number): number {
  if (isShortWhole(value)) return value;
  const scale = POWERS_OF_TEN[places]!;
  return Math.trunc(round(value * scale)) / scale;
}

/** In plain form, never with an exponent. With a number of places, the value has been cut to them. */
export function textOf(value: number, places: Places): string {
  const shortest = plainDecimal(round(value));
  if (places === "any" || places === 0) return shortest;
  const [whole, decimals = ""] = shortest.split(".");
  return `${whole}.${decimals.padEnd(places, "0")}`;
}

function isShortWhole(value: number): boolean {
  return Math.trunc(value) === value && Math.abs(value) < EXACT_BELOW;
}

function roundBeside(value: number, magnitude: number): number {
  if (magnitude >= EXACT_BELOW || magnitude < 1e-7) return round(value);
  let decimals = 0;
  while (magnitude * POWERS_OF_TEN[decimals + 1]! < EXACT_BELOW) decimals++;
  const scale = POWERS_OF_TEN[decimals]!;
  return (Math.sign(value) * Math.round(Math.abs(value) * scale)) / scale;
}
