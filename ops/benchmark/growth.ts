import { fork } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { join } from "node:path";
import type { TrialResult, TrialSetup } from "./growth-questions.ts";
import { growthQuestions, SMALL_POOL_MIB } from "./growth-questions.ts";
import { generateOrders, writeOrders } from "./orders.ts";
import { printRow, shownTime, verdict } from "./timing.ts";

export const GROWTH = 10;
/** The time for a record, or an occurrence, may grow by this much. */
const TIME_TARGET = 1.5;
const MEMORY_TARGET_MIB = 400;

/** open204 against itself, at `size` records and at ten times as many. Throws if an answer is wrong. */
export async function measureGrowth(folder: string, size: number, hasTargets: boolean): Promise<void> {
  printRow(`With a pool of ${SMALL_POOL_MIB} MiB`, String(size), String(GROWTH * size), "Per record", "Target");
  const [small, large] = [await runTrial(folder, size), await runTrial(folder, GROWTH * size)];
  for (const [name, time] of Object.entries(small.times)) reportGrowth(name, time, large.times[name]!, hasTargets);
  const [lower, higher] = [small, large].map(({ peakMib }) => `${Math.round(peakMib)} MiB`);
  printRow(
    "Peak memory of the process",
    lower!,
    higher!,
    "",
    hasTargets ? verdict(`${MEMORY_TARGET_MIB}`, large.peakMib < MEMORY_TARGET_MIB) : "",
  );
}

/** The trial has a process of its own, so that its memory is its own. */
async function runTrial(folder: string, size: number): Promise<TrialResult> {
  const setup: TrialSetup = { directory: join(folder, "growth"), input: join(folder, "growth.csv") };
  writeOrders(setup.input, generateOrders(size));
  const child = fork(new URL("growth-trial.js", import.meta.url), [JSON.stringify(setup)]);
  let result: TrialResult | undefined;
  child.on("message", (message: TrialResult) => {
    result = message;
  });
  await once(child, "close");
  for (const path of Object.values(setup)) rmSync(path, { recursive: true, force: true });
  if (!result) throw new Error(`the trial with ${size} records failed`);

  const questions = Object.values(growthQuestions()).flat();
  const expected = questions.map(() => 0);
  for (const order of generateOrders(size))
    for (let index = 0; index < questions.length; index++) expected[index]! += questions[index]!.share(order);
  const wrong = expected.findIndex((answer, index) => answer !== result?.answers[index]);
  if (wrong >= 0)
    throw new Error(`${result.answers[wrong]} is not ${expected[wrong]}, for:\n${questions[wrong]!.soul}`);
  return result;
}

export function reportGrowth(name: string, small: number, large: number, hasTargets: boolean): void {
  const ratio = large / GROWTH / small;
  printRow(
    name,
    shownTime(small),
    shownTime(large),
    `${ratio.toFixed(2)}x`,
    hasTargets ? verdict(`${TIME_TARGET}x`, ratio <= TIME_TARGET) : "",
  );
}
