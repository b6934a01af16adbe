import { readdirSync, readFileSync } from "node:fs";
import type { Database } from "../../storage/database.ts";
import type { FileTables } from "../../storage/file/file-tables.ts";
import type { Rebuild } from "../../storage/file/rebuild.ts";
import { BulkLoad } from "../../storage/load/bulk-load.ts";
import { packagePath } from "../package-files.ts";
import { DEMO_FILES, type DemoFile, generateInsurance } from "./insurance.ts";

const PROCEDURE_FILE = "CLIENTS";
const ENDING = ".soul";

/** Creates each demonstration file that is absent, whole or not at all. A file of that name is left as it is. */
export function installDemo(database: Database): void {
  const absent = DEMO_FILES.filter((name) => !database.file(name));
  if (absent.length === 0) return;
  const files = generateInsurance();
  for (const name of absent) {
    database.rebuild(name, 0, (rebuild) => {
      rebuild.initialize();
      addRecords(rebuild, files[name]);
      if (name === PROCEDURE_FILE) addProcedures(rebuild.tables);
    });
  }
}

function addRecords(rebuild: Rebuild, { fields, records }: DemoFile): void {
  const { tables } = rebuild;
  const load = new BulkLoad(rebuild);
  for (const [name, attributes] of Object.entries(fields)) load.defineField({ name, attributes });
  for (const record of records) {
    const pairs = Object.entries(record).flatMap(([name, values]) =>
      [values].flat().map((value) => ({ code: tables.dictionary.named(name)!.code, value: String(value) })),
    );
    load.add(pairs);
  }
  load.finish();
}

function addProcedures({ procedures }: FileTables): void {
  for (const entry of readdirSync(packagePath("ops", "demo")).filter((name) => name.endsWith(ENDING))) {
    const text = readFileSync(packagePath("ops", "demo", entry), "utf8");
    procedures.set(entry.slice(0, -ENDING.length).toUpperCase(), text.replaceAll("\r\n", "\n").trimEnd());
  }
}
