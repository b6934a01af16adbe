/** The benchmark's records: generated orders of nine fields, seven of them indexed. */
import { closeSync, openSync, writeFileSync } from "node:fs";
import { Random } from "../demo/random.ts";

export type Order = [
  id: number,
  region: string,
  product: string,
  status: string,
  channel: string,
  year: number,
  amount: number,
  customer: string,
  note: string,
];

export const COLUMNS = ["ID", "REGION", "PRODUCT", "STATUS", "CHANNEL", "YEAR", "AMOUNT", "CUSTOMER", "NOTE"];
export const KEY_COLUMNS = ["REGION", "PRODUCT", "STATUS", "CHANNEL"];
export const NUMBER_COLUMNS = ["ID", "YEAR", "AMOUNT"];

const series = (prefix: string, length: number): string[] =>
  Array.from({ length }, (_, index) => `${prefix}${index + 1}`);

export const REGIONS = series("REGION", 20);
export const PRODUCTS = series("PRODUCT", 12);
export const STATUSES = ["NEW", "PAID", "PACKED", "SHIPPED", "RETURNED"];
const CHANNELS = ["SHOP", "PHONE", "WEB"];
const NOTES = series("Leave at door ", 500);

/** Each field is uniform, and independent of the others. */
export function* generateOrders(count: number): Generator<Order> {
  const random = new Random(1965);
  for (let id = 1; id <= count; id++) {
    yield [
      id,
      random.pick(REGIONS),
      random.pick(PRODUCTS),
      random.pick(STATUSES),
      random.pick(CHANNELS),
      random.between(1990, 2025),
      random.between(1, 50_000),
      `C${random.between(1, 200_000)}`,
      random.pick(NOTES),
    ];
  }
}

export function writeOrders(path: string, orders: Iterable<Order>): void {
  const file = openSync(path, "w");
  let text = `${COLUMNS.join(",")}\n`;
  for (const order of orders) {
    text += `${order.join(",")}\n`;
    if (text.length < 2 ** 20) continue;
    writeFileSync(file, text);
    text = "";
  }
  writeFileSync(file, text);
  closeSync(file);
}
