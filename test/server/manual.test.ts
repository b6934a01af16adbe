import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { startOnline } from "../support/online.ts";

test("the example in the page on files prints what the page says", async () => {
  const [, script = "", , printed = ""] = readFileSync(new URL("../../docs/files.md", import.meta.url), "utf8").split(
    /^```\n/m,
  );
  const user = (await startOnline()).connect();
  expect(await user.run(script.trimEnd())).toEqual(printed.trimEnd().split("\n"));
});
