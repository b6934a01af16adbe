import fc from "fast-check";
import { expect, test } from "vitest";
import { parseCsv, type Row } from "../../ops/load/csv-rows.ts";
import { SEED } from "../storage/support/random.ts";

async function rowsOf(pieces: string[]): Promise<Row[]> {
  async function* chunks(): AsyncGenerator<Buffer> {
    for (const piece of pieces) yield Buffer.from(piece);
  }
  const rows: Row[] = [];
  for await (const batch of parseCsv(chunks(), { path: "input.csv", delimiter: "," })) rows.push(...batch);
  return rows;
}

test("text without quotes gives the rows and lines that the full parser gives, however it is cut", async () => {
  // It fills the sample, so that the pieces after it reach the reader one by one.
  const filler = `${"x".repeat(2 ** 16)},y\n`;
  const piece = fc.string({ unit: fc.constantFrom("a", "é", " ", ",", ",", "\n", "\r", "\r\n"), maxLength: 12 });
  await fc.assert(
    fc.asyncProperty(fc.array(piece), fc.constantFrom("", '\n"q\n",r\ns'), async (pieces, ending) => {
      const [plain, quoted] = await Promise.all(
        ["A,B\n", '"A",B\n'].map((header) => rowsOf([header + filler, ...pieces, ending])),
      );
      expect(plain!.slice(2)).toEqual(quoted!.slice(2));
    }),
    { seed: SEED, numRuns: 200 },
  );
});
