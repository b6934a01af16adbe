import { Refusal } from "../errors.ts";
import type { Audit, PageSpace } from "../pages/page-space.ts";
import { BlobTree } from "../tree/blob-tree.ts";

/** In UTF-8. */
export const MAX_OBJECT_BYTES = 128 * 2 ** 20;

/** The values of BLOB and CLOB fields, by number. An object never changes, and belongs to one pair of one record. */
export class TableE {
  readonly #pages: PageSpace;
  readonly #tree: BlobTree;

  constructor(pages: PageSpace, root: number) {
    this.#pages = pages;
    this.#tree = new BlobTree(pages, root);
  }

  has(object: number): boolean {
    return this.#tree.has(keyOfObject(object));
  }

  textOf(object: number): string {
    const content = this.#tree.get(keyOfObject(object));
    if (content) return content.toString();
    // Only the copy of a record in a sorted set can outlive its objects.
    throw new Refusal(
      `a large object of file ${this.#pages.cache.name} has been changed or deleted since its record was sorted`,
    );
  }

  /** Returns its number. */
  add(content: Buffer): number {
    const object = ++this.#pages.control.lastObject;
    this.#tree.put(keyOfObject(object), content);
    return object;
  }

  delete(object: number): void {
    this.#tree.delete(keyOfObject(object));
  }

  /** The number of objects. */
  audit(audit: Audit): number {
    return this.#tree.audit(audit);
  }
}

function keyOfObject(object: number): Buffer {
  const key = Buffer.allocUnsafe(6);
  key.writeUIntBE(object, 0, 6);
  return key;
}
