import type { Audit, PageSpace } from "../pages/page-space.ts";
import { BTree } from "../tree/b-tree.ts";

/** The first byte of a key says which way the entry goes. */
const [BY_TEXT, BY_CODE] = [0, 1];
const MOST_CACHED = 20_000;

/** The values of CODED fields, each kept once in Table A. As in Model 204, one stays when no record has it any more. */
export class CodedValues {
  readonly #pages: PageSpace;
  readonly #tree: BTree;
  readonly #texts = new Map<number, string>();
  readonly #codes = new Map<string, number>();

  constructor(pages: PageSpace, root: number) {
    this.#pages = pages;
    this.#tree = new BTree(pages, root);
  }

  codeOf(text: string): number | undefined {
    const cached = this.#codes.get(text);
    if (cached !== undefined) return cached;
    const code = this.#tree.get(keyOfText(text))?.readUIntBE(0, 6);
    if (code !== undefined) this.#remember(code, text);
    return code;
  }

  textOf(code: number): string {
    const cached = this.#texts.get(code);
    if (cached !== undefined) return cached;
    const text = this.#tree.get(keyOfCode(code))?.toString();
    if (text === undefined) throw new RangeError(`there is no coded value ${code}`);
    this.#remember(code, text);
    return text;
  }

  /** The text has no code yet. */
  add(text: string): void {
    const key = keyOfCode(++this.#pages.control.lastCodedValue);
    this.#tree.put(keyOfText(text), key.subarray(1));
    this.#tree.put(key, Buffer.from(text));
  }

  audit(audit: Audit): void {
    this.#tree.audit(audit);
  }

  #remember(code: number, text: string): void {
    if (this.#texts.size >= MOST_CACHED) for (const cache of [this.#texts, this.#codes]) cache.clear();
    this.#texts.set(code, text);
    this.#codes.set(text, code);
  }
}

function keyOfText(text: string): Buffer {
  return Buffer.concat([Buffer.of(BY_TEXT), Buffer.from(text)]);
}

function keyOfCode(code: number): Buffer {
  const key = Buffer.alloc(7, BY_CODE);
  key.writeUIntBE(code, 1, 6);
  return key;
}
