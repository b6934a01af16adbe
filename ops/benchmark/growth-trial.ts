/** A process that loads the orders with a small pool, answers the questions, and reports to its parent. */
import type { TrialResult, TrialSetup } from "./growth-questions.ts";
import { growthQuestions, SMALL_POOL_MIB } from "./growth-questions.ts";
import { openSession } from "./session.ts";
import { timed, warmMedian } from "./timing.ts";

const { directory, input } = JSON.parse(process.argv[2]!) as TrialSetup;
const session = await openSession(directory, SMALL_POOL_MIB * 2 ** 20);
const times: Record<string, number> = { "Load, with 7 indexes": (await timed(() => session.load(input))).time };
const answers: number[] = [];
for (const [name, questions] of Object.entries(growthQuestions())) {
  const rounds: number[] = [];
  for (const { soul } of questions) {
    const { result, time } = await timed(() => session.enter(`BEGIN\n${soul}\nEND`));
    answers.push(Number(result));
    rounds.push(time);
  }
  times[name] = warmMedian(rounds);
}
await session.close();
process.send?.({ times, answers, peakMib: process.resourceUsage().maxRSS / 1024 } satisfies TrialResult);
