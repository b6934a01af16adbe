/** The text of a LIKE pattern, as a tree. */

import { Refusal } from "../errors.ts";
import { characterCount, clip } from "../values/characters.ts";
import { codePointOfRank, rankOf } from "../values/collation.ts";

export type PatternNode =
  /** One character. `literal` is set if only one will do. */
  | { readonly kind: "character"; readonly accepts: (codePoint: number) => boolean; readonly literal?: string }
  | { readonly kind: "any run" }
  | { readonly kind: "sequence" | "choice"; readonly parts: readonly PatternNode[] }
  | { readonly kind: "repeat"; readonly part: PatternNode; readonly least: number; readonly most: number };

export class PatternError extends Refusal {
  constructor(pattern: string, reason: string) {
    super(`'${clip(pattern, 60)}' is not a pattern: ${reason}`);
  }
}

const LONGEST_PATTERN = 255;
const MOST_REPEATS = 255;
const CLASSES: Record<string, (codePoint: number) => boolean> = {
  "+": () => true,
  "#": (codePoint) => codePoint >= 0x30 && codePoint <= 0x39,
  "@": (codePoint) => /\p{L}/u.test(String.fromCodePoint(codePoint)),
};

export function parsePattern(text: string): PatternNode {
  if (characterCount(text) > LONGEST_PATTERN) throw new PatternError(text, `it has over ${LONGEST_PATTERN} characters`);
  return new PatternParser(text).parse();
}

class PatternParser {
  readonly #text: string;
  #at = 0;

  constructor(text: string) {
    this.#text = text;
  }

  parse(): PatternNode {
    const node = this.#choice(false);
    return this.#at < this.#text.length ? this.#fail("a ) has no (") : node;
  }

  #choice(inGroup: boolean): PatternNode {
    const parts: PatternNode[] = [];
    do parts.push((inGroup && this.#range()) || this.#sequence());
    while (this.#accept(/,/y));
    return parts.length === 1 ? parts[0]! : { kind: "choice", parts };
  }

  /** Anywhere else, a hyphen stands for itself. */
  #range(): PatternNode | undefined {
    const ends = this.#accept(/(!.|=[0-9A-F]{2}|[^,()*+#@/!=])-(!.|=[0-9A-F]{2}|[^,()*+#@/!=])(?=[,)])/isuy);
    if (!ends) return undefined;
    const [low = 0, high = 0] = ends.slice(1).map((end) => rankOf(codePointOf(end)));
    if (low > high) this.#fail(`the range ${ends[0]} must go from low to high, in EBCDIC order`);
    return { kind: "character", accepts: (codePoint) => rankOf(codePoint) >= low && rankOf(codePoint) <= high };
  }

  #sequence(): PatternNode {
    const parts: PatternNode[] = [];
    while (this.#at < this.#text.length && !",)".includes(this.#text[this.#at]!)) parts.push(this.#element());
    return { kind: "sequence", parts };
  }

  #element(): PatternNode {
    const symbol = this.#accept(/!.|=[0-9A-F]{2}|./isuy)![0];
    if (symbol === "*") return { kind: "any run" };
    if (symbol === "(") return this.#group();
    if (symbol === "/") return this.#repeat();
    if (symbol === "!") this.#fail("it ends with !, which needs a character after it");
    if (symbol === "=") this.#fail("= needs two hexadecimal digits after it. Write != for the sign itself");
    if (CLASSES[symbol]) return { kind: "character", accepts: CLASSES[symbol] };
    const wanted = codePointOf(symbol);
    return { kind: "character", accepts: (codePoint) => codePoint === wanted, literal: String.fromCodePoint(wanted) };
  }

  #group(): PatternNode {
    const node = this.#choice(true);
    return this.#accept(/\)/y) ? node : this.#fail("a ( has no )");
  }

  #repeat(): PatternNode {
    const counts =
      this.#accept(/(\d+)(?:-(\d+))?\(/y) ?? this.#fail("a repeat is /n(...) or /n-m(...). Write !/ for a slash");
    const [least, most] = [Number(counts[1]), Number(counts[2] ?? counts[1])];
    if (least > most || most > MOST_REPEATS) this.#fail(`a repeat goes from low to high, and up to ${MOST_REPEATS}`);
    return { kind: "repeat", part: this.#group(), least, most };
  }

  #accept(expression: RegExp): RegExpExecArray | undefined {
    expression.lastIndex = this.#at;
    const match = expression.exec(this.#text) ?? undefined;
    this.#at += match?.[0].length ?? 0;
    return match;
  }

  #fail(reason: string): never {
    throw new PatternError(this.#text, reason);
  }
}

/** Of a character as it is written: plain, after !, or as = and its EBCDIC byte. */
function codePointOf(symbol: string): number {
  if (symbol[0] === "=") return codePointOfRank(Number.parseInt(symbol.slice(1), 16));
  return symbol.codePointAt(symbol[0] === "!" ? 1 : 0)!;
}
