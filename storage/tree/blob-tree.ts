import { auditChain, freeChain, readChain, writeChain } from "../pages/page-chain.ts";
import type { Audit, PageSpace } from "../pages/page-space.ts";
import { BTree, LONGEST_VALUE } from "./b-tree.ts";

const [INLINE, CHAINED] = [0, 1];

/** A B-tree whose values may be of any length: long ones live in page chains. */
export class BlobTree {
  readonly #pages: PageSpace;
  readonly #tree: BTree;

  constructor(pages: PageSpace, root: number) {
    this.#pages = pages;
    this.#tree = new BTree(pages, root);
  }

  get(key: Buffer): Buffer | undefined {
    const stored = this.#tree.get(key);
    return stored && (stored[0] === INLINE ? stored.subarray(1) : readChain(this.#pages, stored.readUInt32LE(1)));
  }

  put(key: Buffer, value: Buffer): void {
    this.delete(key);
    if (value.length < LONGEST_VALUE) {
      this.#tree.put(key, Buffer.concat([Buffer.of(INLINE), value]));
    } else {
      const reference = Buffer.of(CHAINED, 0, 0, 0, 0);
      reference.writeUInt32LE(writeChain(this.#pages, value), 1);
      this.#tree.put(key, reference);
    }
  }

  delete(key: Buffer): void {
    const stored = this.#tree.get(key);
    if (stored?.[0] === CHAINED) freeChain(this.#pages, stored.readUInt32LE(1));
    this.#tree.delete(key);
  }

  has(key: Buffer): boolean {
    return this.#tree.get(key) !== undefined;
  }

  keys(): Buffer[] {
    return Array.from(this.#tree.entries(), ([key]) => key);
  }

  /** The number of entries. */
  audit(audit: Audit): number {
    let count = 0;
    for (const [, stored] of this.#tree.audit(audit) ? this.#tree.entries() : []) {
      if (stored[0] === CHAINED) auditChain(this.#pages, stored.readUInt32LE(1), audit);
      count++;
    }
    return count;
  }
}
