import type { PatternNode } from "./pattern-parser.ts";
import { PatternError, parsePattern } from "./pattern-parser.ts";

/** With its repeats written out, a pattern has no more parts than this. It bounds the work for each character. */
const MOST_PARTS = 5000;
/** The cache of steps is emptied when it holds about this many numbers. */
const CACHE_SIZE = 200_000;
const MATCHED = 0;

/** With `accepts` it takes a character, and goes on to `next`. Without, it stands for all of `next` at once. */
interface State {
  readonly accepts?: (codePoint: number) => boolean;
  readonly next: number[];
}

/** The states that some text leads to, and where each character that has been seen there leads. */
interface Position {
  readonly states: readonly number[];
  readonly onward: Map<number, Position>;
}

/**
 * A LIKE pattern. It follows all ways through the pattern at once and never goes back, so a match takes time in
 * proportion to the text. Steps are cached, and so mostly cost one look-up. Throws a `PatternError` for a bad pattern.
 */
export class Pattern {
  readonly text: string;
  /** Every value that matches starts with this. */
  readonly prefix: string;
  readonly #states: State[] = [{ next: [] }];
  readonly #entry: number;
  readonly #positions = new Map<string, Position>();
  #start: Position | undefined;
  #cached = 0;
  #parts = 0;

  constructor(text: string) {
    const tree = parsePattern(text);
    this.text = text;
    this.prefix = prefixOf(tree);
    this.#entry = this.#compile(tree, MATCHED);
  }

  /** The whole value must match. */
  matches(value: string): boolean {
    this.#start ??= this.#positionOf([this.#entry]);
    let position = this.#start;
    for (let i = 0; i < value.length && position.states.length > 0; i++) {
      const codePoint = value.codePointAt(i)!;
      if (codePoint > 0xffff) i++;
      position = position.onward.get(codePoint) ?? this.#step(position, codePoint);
    }
    return position.states[0] === MATCHED;
  }

  /** Returns the state from which the node leads to `next`. */
  #compile(node: PatternNode, next: number): number {
    if (++this.#parts > MOST_PARTS) throw new PatternError(this.text, `its repeats come to over ${MOST_PARTS} parts`);
    const add = (state: State): number => this.#states.push(state) - 1;
    switch (node.kind) {
      case "character":
        return add({ accepts: node.accepts, next: [next] });
      case "any run": {
        const fork = add({ next: [next] });
        this.#states[fork]!.next.push(add({ accepts: () => true, next: [fork] }));
        return fork;
      }
      case "sequence":
        return node.parts.reduceRight((after, part) => this.#compile(part, after), next);
      case "choice":
        return add({ next: node.parts.map((part) => this.#compile(part, next)) });
      case "repeat": {
        let state = next;
        for (let count = node.most; count > 0; count--) {
          state = this.#compile(node.part, state);
          if (count > node.least) state = add({ next: [state, next] });
        }
        return state;
      }
    }
  }

  #step(from: Position, codePoint: number): Position {
    if (++this.#cached > CACHE_SIZE) {
      this.#positions.clear();
      this.#start = undefined;
      this.#cached = 0;
    }
    const states = this.#states;
    const to = this.#positionOf(
      from.states.filter((state) => states[state]!.accepts?.(codePoint)).map((state) => states[state]!.next[0]!),
    );
    from.onward.set(codePoint, to);
    return to;
  }

  #positionOf(entries: readonly number[]): Position {
    const reached = new Set(entries);
    const states: number[] = [];
    for (const state of reached) {
      const { accepts, next } = this.#states[state]!;
      if (accepts || state === MATCHED) states.push(state);
      else for (const other of next) reached.add(other);
    }
    const key = states.sort((left, right) => left - right).join();
    if (!this.#positions.has(key)) {
      this.#positions.set(key, { states, onward: new Map() });
      this.#cached += states.length;
    }
    return this.#positions.get(key)!;
  }
}

function prefixOf(tree: PatternNode): string {
  let prefix = "";
  for (const part of tree.kind === "sequence" ? tree.parts : []) {
    if (part.kind !== "character" || part.literal === undefined) break;
    prefix += part.literal;
  }
  return prefix;
}
