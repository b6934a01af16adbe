import type { Database } from "../../storage/database.ts";
import type { GroupDirectory } from "../files/group-directory.ts";
import { OpenFiles } from "../files/open-files.ts";

/** The room of GTBL, in characters. An entry costs its name, its value and a little more. */
const GLOBAL_TABLE_SIZE = 1_000_000;
const ENTRY_OVERHEAD = 8;

/** GTBL: the global variables, which last from one request to the next until the user logs out. */
class GlobalTable {
  readonly #values = new Map<string, string>();
  #used = 0;

  get(name: string): string {
    return this.#values.get(name) ?? "";
  }

  /** False if the table is full. */
  set(name: string, value: string): boolean {
    const old = this.#values.get(name);
    const used = this.#used + value.length + (old === undefined ? name.length + ENTRY_OVERHEAD : -old.length);
    if (used > GLOBAL_TABLE_SIZE) return false;
    this.#values.set(name, value);
    this.#used = used;
    return true;
  }
}

/** What lasts as long as one login. Code (QTBL), variables (VTBL, STBL) and screens (FSCB) are the running `Request`'s. */
export class ServerTables {
  readonly globals = new GlobalTable();
  /** FTBL. */
  readonly files: OpenFiles;

  constructor(database: Database, groups: GroupDirectory) {
    this.files = new OpenFiles(database, groups);
  }
}
