/** Bytes of any length, in linked pages. A chain is known by its first page. */
import { copyOf } from "../bytes/ranges.ts";
import { PAGE_HEADER_SIZE, PAGE_SIZE, PageType } from "./page.ts";
import type { Audit, PageSpace } from "./page-space.ts";

const LENGTH_AT = 6;
const NEXT_AT = 8;
export const CHAIN_CAPACITY = PAGE_SIZE - PAGE_HEADER_SIZE;

export interface Link {
  readonly page: number;
  /** Of the page's part of the bytes. */
  readonly size: number;
}

export function writeChain(pages: PageSpace, content: Buffer): number {
  const first = pages.allocate(PageType.chain);
  for (let page = first, start = 0; page !== 0; start += CHAIN_CAPACITY) {
    const next = start + CHAIN_CAPACITY < content.length ? pages.allocate(PageType.chain) : 0;
    writeLink(pages, page, content.subarray(start, start + CHAIN_CAPACITY), next);
    page = next;
  }
  return first;
}

/** The page holds `part`, of which the first `unchanged` bytes are there already. */
export function writeLink(pages: PageSpace, page: number, part: Buffer, next: number, unchanged = 0): void {
  const { bytes, view } = pages.pool;
  const address = pages.write(page);
  view.setUint16(address + LENGTH_AT, part.length, true);
  view.setUint32(address + NEXT_AT, next, true);
  if (unchanged < part.length) part.copy(bytes, address + PAGE_HEADER_SIZE + unchanged, unchanged);
}

/** Each page is also added to `links`. */
export function readChain(pages: PageSpace, first: number, links: Link[] = []): Buffer {
  const { bytes, view } = pages.pool;
  const parts: Buffer[] = [];
  for (let page = first; page !== 0; page = nextOf(pages, page)) {
    const address = pages.read(page);
    const size = view.getUint16(address + LENGTH_AT, true);
    parts.push(copyOf(bytes, address + PAGE_HEADER_SIZE, size));
    links.push({ page, size });
  }
  return Buffer.concat(parts);
}

export function freeChain(pages: PageSpace, first: number): void {
  for (let page = first; page !== 0; ) {
    const next = nextOf(pages, page);
    pages.free(page);
    page = next;
  }
}

export function auditChain(pages: PageSpace, first: number, audit: Audit): void {
  let page = first;
  while (page !== 0 && audit.claim(page, PageType.chain)) page = nextOf(pages, page);
}

function nextOf(pages: PageSpace, page: number): number {
  return pages.pool.view.getUint32(pages.read(page) + NEXT_AT, true);
}
