import type { BufferPool } from "./buffer-pool.ts";
import { CONTROL_PAGE, type ControlTable } from "./control-table.ts";
import { PageType, TYPE_AT } from "./page.ts";
import type { PageCache } from "./page-cache.ts";

/** What the checker hands to each structure, to learn which pages it owns and what is wrong with it. */
export interface Audit {
  /** The structure owns this page, as this type. False if it must not be followed; the reason has been reported. */
  claim(page: number, ...types: PageType[]): boolean;
  report(problem: string): void;
}

const NEXT_FREE_AT = 8;

/** A file's pages, and which of them are free. Every method may bring a page in, and so ends earlier addresses. */
export class PageSpace {
  readonly cache: PageCache;
  readonly pool: BufferPool;
  readonly control: ControlTable;

  constructor(cache: PageCache, control: ControlTable) {
    this.cache = cache;
    this.pool = cache.pool;
    this.control = control;
  }

  read(page: number): number {
    return this.cache.read(page);
  }

  write(page: number): number {
    return this.cache.write(page);
  }

  /** The number of a page that holds its type and zeros. */
  allocate(type: PageType): number {
    const { control } = this;
    const page = control.firstFreePage || control.pageCount++;
    if (page === control.firstFreePage) {
      control.firstFreePage = this.#nextFree(page);
      control.freePages--;
    }
    this.reformat(page, type);
    return page;
  }

  /** Returns the page's address. */
  reformat(page: number, type: PageType): number {
    const address = this.cache.overwrite(page);
    this.pool.bytes[address + TYPE_AT] = type;
    return address;
  }

  free(page: number): void {
    this.pool.view.setUint32(this.reformat(page, PageType.free) + NEXT_FREE_AT, this.control.firstFreePage, true);
    this.control.firstFreePage = page;
    this.control.freePages++;
  }

  audit(audit: Audit): void {
    audit.claim(CONTROL_PAGE, PageType.control);
    let free = 0;
    for (
      let page = this.control.firstFreePage;
      page !== 0 && audit.claim(page, PageType.free);
      page = this.#nextFree(page)
    )
      free++;
    if (free !== this.control.freePages) audit.report("its free pages are miscounted");
  }

  #nextFree(page: number): number {
    return this.pool.view.getUint32(this.read(page) + NEXT_FREE_AT, true);
  }
}
