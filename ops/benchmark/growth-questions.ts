/** What the benchmark and its trial process agree on. */

import { Random } from "../demo/random.ts";
import type { Question } from "./queries.ts";
import { queries } from "./queries.ts";

export const SMALL_POOL_MIB = 64;

export interface TrialSetup {
  readonly directory: string;
  /** The orders, as CSV. */
  readonly input: string;
}

export interface TrialResult {
  /** In milliseconds, by the name of the work. */
  readonly times: Record<string, number>;
  /** In the order of the questions. */
  readonly answers: readonly number[];
  readonly peakMib: number;
}

/** By the name of the work. Those that read many records have few rounds. */
export function growthQuestions(): Record<string, Question[]> {
  const random = new Random(10);
  return Object.fromEntries(
    queries.map((query) => [query.name, Array.from({ length: query.rounds > 15 ? 100 : 10 }, () => query.ask(random))]),
  );
}
