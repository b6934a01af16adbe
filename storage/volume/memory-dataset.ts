import type { Dataset } from "./volume.ts";

/** The pages of an in-memory file. Only a rebuild is ever rolled back, so only then are the earlier pages kept. */
export class MemoryDataset implements Dataset {
  #pages = new Map<number, Uint8Array>();
  #beforeRebuild: Map<number, Uint8Array> | undefined;

  isEmpty(): boolean {
    return this.#pages.size === 0;
  }

  read(page: number): Uint8Array | undefined {
    return this.#pages.get(page);
  }

  write(page: number, bytes: Uint8Array): void {
    this.#pages.set(page, new Uint8Array(bytes));
  }

  expectBulk(): void {
    this.#beforeRebuild = new Map(this.#pages);
  }

  clear(): void {
    this.#pages.clear();
  }

  commit(): void {
    this.#beforeRebuild = undefined;
  }

  rollback(): void {
    this.#pages = this.#beforeRebuild ?? this.#pages;
    this.#beforeRebuild = undefined;
  }

  close(): void {
    this.#pages.clear();
  }
}
