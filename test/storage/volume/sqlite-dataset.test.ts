import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { expect, onTestFinished, test, vi } from "vitest";
import { SqliteDataset } from "../../../storage/volume/sqlite-dataset.ts";
import { scratchFolder } from "../../support/folders.ts";

function newDataset(): SqliteDataset {
  const dataset = new SqliteDataset(join(scratchFolder(), "CARS.dataset"), "file CARS");
  onTestFinished(() => dataset.close());
  return dataset;
}

test("changes are seen at once, and a rollback returns to the last commit", () => {
  const dataset = newDataset();
  expect(dataset.isEmpty()).toBe(true);
  dataset.write(1, Buffer.from("kept"));
  dataset.commit();
  dataset.clear();
  dataset.write(2, Buffer.from("dropped"));
  expect([dataset.read(1), String(dataset.read(2))]).toEqual([undefined, "dropped"]);
  dataset.rollback();
  expect([String(dataset.read(1)), dataset.read(2), dataset.isEmpty()]).toEqual(["kept", undefined, false]);
});

test("once SQLite has rolled back by itself, as it may when a read meets a full disk, nothing is read or committed", () => {
  const dataset = newDataset();
  dataset.write(1, Buffer.from("old"));
  dataset.commit();
  const exec = vi.spyOn(Sqlite.prototype, "exec");
  onTestFinished(() => exec.mockRestore());
  dataset.write(1, Buffer.from("new"));
  (exec.mock.contexts[0] as Sqlite.Database).exec("ROLLBACK");
  for (const call of [() => dataset.read(1), () => dataset.write(2, Buffer.from("new")), () => dataset.commit()]) {
    expect(call).toThrow(/file CARS: its changes since the last checkpoint were lost/);
  }
});
