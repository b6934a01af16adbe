import { Random } from "../demo/random.ts";
import type { Contestant } from "./contestant.ts";
import { openOpen204 } from "./open204-contestant.ts";
import { generateOrders } from "./orders.ts";
import type { Query } from "./queries.ts";
import { queries } from "./queries.ts";
import { openSqlite } from "./sqlite-contestant.ts";
import { printRow, shownTime, timed, verdict, warmMedian } from "./timing.ts";

const LOAD_TARGET = 1;

/** Milliseconds: ours, and then SQLite's. */
type Times = readonly number[];

/** Gives open204 and SQLite the same records and questions. Throws if an answer differs. */
export async function compareWithSqlite(folder: string, size: number, hasTargets: boolean): Promise<void> {
  const report = (name: string, [ours = 0, theirs = 0]: Times, target: number | undefined): void => {
    const ratio = theirs / ours;
    printRow(
      name,
      shownTime(ours),
      shownTime(theirs),
      `${ratio.toFixed(1)}x`,
      target && hasTargets ? verdict(`${target}x`, ratio >= target) : "",
    );
  };
  const contestants = [await openOpen204(folder), openSqlite(folder)];
  try {
    printRow("Work", "open204", "SQLite", "Times faster", "Target");
    report("Load, with 7 indexes", await timeLoads(contestants, size), LOAD_TARGET);
    for (const query of queries) report(query.name, await timeQuery(contestants, query), query.target);
  } finally {
    for (const contestant of contestants) await contestant.close();
  }
}

async function timeLoads(contestants: readonly Contestant[], size: number): Promise<Times> {
  const orders = [...generateOrders(size)];
  const times: number[] = [];
  for (const contestant of contestants) times.push((await timed(contestant.prepareLoad(orders))).time);
  return times;
}

/** Each side answers the same questions in a run of its own. */
async function timeQuery(contestants: readonly Contestant[], query: Query): Promise<Times> {
  const random = new Random(query.rounds);
  const questions = Array.from({ length: 2 * query.rounds }, () => query.ask(random));
  const answers: number[] = [];
  const medians: number[] = [];
  for (const contestant of contestants) {
    const answer = contestant.prepareQuery(query);
    const times: number[] = [];
    for (const [index, question] of questions.entries()) {
      const { result, time } = await timed(() => answer(question));
      answers[index] ??= result;
      if (answers[index] !== result) throw new Error(`${answers[index]} is not ${result}, for:\n${question.soul}`);
      times.push(time);
    }
    medians.push(warmMedian(times));
  }
  return medians;
}
