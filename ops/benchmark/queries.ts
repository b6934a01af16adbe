import type { Random } from "../demo/random.ts";
import type { Order } from "./orders.ts";
import { PRODUCTS, REGIONS, STATUSES } from "./orders.ts";

/** One question, as each side asks it. The answer is one number. */
export interface Question {
  /** The statements of a request that prints the answer. */
  readonly soul: string;
  readonly parameters: readonly (string | number)[];
  /** What the order adds to the answer. */
  share(order: Order): number;
}

export interface Query {
  readonly name: string;
  /** How many times faster than SQLite it must be, if that is promised. */
  readonly target?: number;
  readonly rounds: number;
  readonly sql: string;
  ask(random: Random): Question;
}

const count = (conditions: string): string => `FIND AND PRINT COUNT ${conditions}\nEND FIND`;

export const queries: readonly Query[] = [
  {
    name: "Count on three indexed conditions",
    target: 20,
    rounds: 101,
    sql: "SELECT count(*) FROM orders WHERE region = ? AND product = ? AND status = ?",
    ask(random) {
      const parameters = [random.pick(REGIONS), random.pick(PRODUCTS), random.pick(STATUSES)];
      const [region, product, status] = parameters;
      return {
        parameters,
        soul: count(`REGION = ${region} AND PRODUCT = ${product} AND STATUS = ${status}`),
        share: (order) => Number(order[1] === region && order[2] === product && order[3] === status),
      };
    },
  },
  {
    name: "Count with OR, NOT and a range",
    rounds: 31,
    sql: "SELECT count(*) FROM orders WHERE region IN (?, ?) AND status <> ? AND year BETWEEN ? AND ?",
    ask(random) {
      const [one, other, status] = [random.pick(REGIONS), random.pick(REGIONS), random.pick(STATUSES)];
      const year = random.between(1990, 2015);
      return {
        parameters: [one, other, status, year, year + 9],
        share: (order) =>
          Number([one, other].includes(order[1]) && order[3] !== status && order[5] >= year && order[5] <= year + 9),
        soul: count(
          `REGION = ${one} OR ${other}\nSTATUS = NOT ${status}\nYEAR IS IN RANGE FROM ${year} TO ${year + 9}`,
        ),
      };
    },
  },
  {
    name: "Count on an unindexed field",
    rounds: 15,
    sql: "SELECT count(*) FROM orders WHERE customer = ?",
    ask(random) {
      const customer = `C${random.between(1, 200_000)}`;
      return {
        parameters: [customer],
        soul: count(`CUSTOMER = ${customer}`),
        share: (order) => Number(order[7] === customer),
      };
    },
  },
  {
    name: "Sum a field over half the records",
    rounds: 15,
    sql: "SELECT sum(amount) FROM orders WHERE year BETWEEN ? AND ?",
    ask(random) {
      const year = random.between(1990, 2008);
      const loop = `FOR EACH RECORD WHERE YEAR IS IN RANGE FROM ${year} TO ${year + 17}\n%SUM = %SUM + AMOUNT\nEND FOR`;
      return {
        parameters: [year, year + 17],
        soul: `%SUM IS FLOAT\n${loop}\nPRINT %SUM`,
        share: (order) => (order[5] >= year && order[5] <= year + 17 ? order[6] : 0),
      };
    },
  },
];
