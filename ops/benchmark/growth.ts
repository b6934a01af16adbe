import { fork } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { join } from "node:path";
import type { TrialResult, TrialSetup } from "./growth-questions.ts";
import { growthQuestions, SMALL_POOL_MIB } from "./growth-questions.ts";
import { generateOrders, writeOrders } from "./orders.ts";
import type { Session } from "./session.ts";
import { openSession } from "./session.ts";
import { printRow, shownTime, timed, verdict, warmMedian } from "./timing.ts";

const GROWTH = 10;
/** The time for a record, or an occurrence, may grow by this much. */
const TIME_TARGET = 1.5;
const MEMORY_TARGET_MIB = 400;
const MOST_OCCURRENCES = 100_000;

/** open204 against itself, at `size` records and at ten times as many. Throws if an answer is wrong. */
export async function measureGrowth(folder: string, size: number, hasTargets: boolean): Promise<void> {
  const report = (name: string, small: number, large: number): void => {
    const ratio = large / GROWTH / small;
    printRow(
      name,
      shownTime(small),
      shownTime(large),
      `${ratio.toFixed(2)}x`,
      hasTargets ? verdict(`${TIME_TARGET}x`, ratio <= TIME_TARGET) : "",
    );
  };
  printRow(`With a pool of ${SMALL_POOL_MIB} MiB`, String(size), String(GROWTH * size), "Per record", "Target");
  const [small, large] = [await runTrial(folder, size), await runTrial(folder, GROWTH * size)];
  for (const [name, time] of Object.entries(small.times)) report(name, time, large.times[name]!);
  const [lower, higher] = [small, large].map(({ peakMib }) => `${Math.round(peakMib)} MiB`);
  printRow(
    "Peak memory of the process",
    lower!,
    higher!,
    "",
    hasTargets ? verdict(`${MEMORY_TARGET_MIB}`, large.peakMib < MEMORY_TARGET_MIB) : "",
  );

  const most = Math.min(MOST_OCCURRENCES, GROWTH * size);
  console.log();
  printRow("Occurrences in one record", String(most / GROWTH), String(most), "Per one", "Target");
  const session = await openSession(join(folder, "occurrences"));
  try {
    await session.enter(`CREATE FILE LOG\nPARAMETER FILEORG=X'100'\nEND\nOPEN LOG\nINITIALIZE\n${LOG_FIELDS}`);
    for (const [name, statements] of Object.entries(OCCURRENCE_WORK)) {
      report(
        name,
        await timeOccurrences(session, statements, most / GROWTH),
        await timeOccurrences(session, statements, most),
      );
    }
  } finally {
    await session.close();
  }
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

const LOG_FIELDS = "DEFINE FIELD ITEM WITH KEY\nDEFINE FIELDGROUP ENTRY\nDEFINE FIELD PART WITH FIELDGROUP ENTRY";

/** How to add the %Ith, and how to add them all up again. */
const OCCURRENCE_WORK: Record<string, readonly [string, string]> = {
  "Add an indexed field, and read all": ["ADD ITEM = %I", "EACH: FEO ITEM\n%SUM = %SUM + VALUE IN EACH\nEND FOR"],
  "Add a field group, and read all": [
    "ADD FIELDGROUP ENTRY\nPART = %I\nEND ADD",
    "FEO FIELDGROUP ENTRY\n%SUM = %SUM + PART\nEND FOR",
  ],
};

async function timeOccurrences(
  session: Session,
  [add, sum]: readonly [string, string],
  count: number,
): Promise<number> {
  const request = `BEGIN\n%I FLOAT\n%SUM FLOAT\nSTORE RECORD\nTHEN CONTINUE\nFOR %I FROM 1 TO ${count}\n${add}\nEND FOR\n${sum}\nEND STORE\nPRINT %SUM\nEND`;
  const times: number[] = [];
  for (let round = 0; round < 6; round++) {
    await session.enter("INITIALIZE KEEPDEFS");
    const { result, time } = await timed(() => session.enter(request));
    if (Number(result) !== (count * (count + 1)) / 2) throw new Error(`${result} is wrong, for:\n${request}`);
    times.push(time);
  }
  return warmMedian(times);
}
