import type { FileContext } from "../../files/file-context.ts";
import { messages } from "../../messages/catalogue.ts";
import { suggestion } from "../../messages/suggestion.ts";
import { UserError } from "../../messages/user-error.ts";
import type { Scanner } from "../../source/scanner.ts";
import type { SourcePlace } from "../../source/source-line.ts";
import type { Target, Variable } from "../tree.ts";
import type { RecordContext } from "./blocks.ts";
import { readStatementName } from "./statement-name.ts";

/** A line cannot be checked because of a mistake that has been reported already. */
export class KnockOn extends Error {}

/** What a labelled statement leaves for others to use. */
export interface Results {
  /** A found set, or a sorted one. */
  readonly records?: RecordSource;
  /** The slot of a value set. */
  readonly values?: number;
  readonly count?: Variable;
  readonly value?: Variable;
  readonly occurrence?: Variable;
  /** The record of a loop or a STORE. */
  readonly current?: RecordContext;
}

/** Records of a context that a request holds in a slot. */
export interface RecordSource {
  readonly kind: "found set" | "sorted set" | "list";
  readonly slot: number;
  readonly context: FileContext;
}

const STATEMENTS: Record<keyof Results, string> = {
  records: "a FIND or SORT statement",
  values: "a FIND ALL VALUES or SORT VALUES statement",
  count: "a COUNT statement",
  value: "a NOTE statement, or a loop over values or occurrences",
  occurrence: "a loop over occurrences",
  current: "a record loop or a STORE RECORD statement",
};

export interface Label {
  readonly name: string;
  readonly target: Target;
  /** The exits of the loops round it, outermost first. Undefined until it is defined. */
  loops?: readonly Target[];
  /** An earlier statement has the same name. */
  readonly isRepeated?: boolean;
  results?: Results | "mistaken";
}

interface Jump {
  readonly label: Label;
  readonly loops: readonly Target[];
  readonly place: SourcePlace;
}

/** A request's labels. A JUMP TO may name a later one; every other reference must follow its label. */
export class Labels {
  readonly usedTargets = new Set<Target>();
  readonly #labels = new Map<string, Label>();
  readonly #jumps: Jump[] = [];
  #lastTarget = 0;

  newTarget(): Target {
    return ++this.#lastTarget;
  }

  /** It takes the place of an earlier one of that name. */
  define(name: string, loops: readonly Target[]): Label {
    if (this.#labels.get(name)?.loops) this.#labels.set(name, { name, target: this.newTarget(), isRepeated: true });
    return Object.assign(this.#labelOf(name), { loops });
  }

  readJumpTarget(scanner: Scanner, loops: readonly Target[]): Target {
    const start = scanner.position;
    const label = this.#labelOf(readStatementName(scanner, "a label"));
    this.#jumps.push({ label, loops, place: scanner.placeFrom(start) });
    this.usedTargets.add(label.target);
    return label.target;
  }

  /** Whether the label that comes next has left that. */
  sees(scanner: Scanner, kind: keyof Results): boolean {
    const start = scanner.position;
    const results = this.#labels.get(scanner.acceptWord() ?? "")?.results;
    scanner.position = start;
    return typeof results === "object" && results[kind] !== undefined;
  }

  /** Reads the label of an earlier statement that has left that. */
  readResult<Kind extends keyof Results>(scanner: Scanner, kind: Kind): NonNullable<Results[Kind]> {
    const start = scanner.position;
    const name = readStatementName(scanner, `the label of ${STATEMENTS[kind]}`);
    const { loops, results } = this.#labels.get(name) ?? {};
    if (results === "mistaken") throw new KnockOn();
    const result = results?.[kind];
    if (result !== undefined) return result;
    const detail = loops
      ? `${name} is not the label of ${STATEMENTS[kind]}`
      : `no earlier statement has the label ${name}.${this.#suggestion(name)}`;
    return scanner.fail(detail, start, messages.badReference);
  }

  /** For the end of the request. */
  badJumps(): UserError[] {
    return this.#jumps.flatMap(({ label, loops, place }) => {
      if (this.#labelOf(label.name).isRepeated) {
        return [new UserError(messages.badReference, `several statements have the label ${label.name}`, place)];
      }
      if (label.loops?.every((loop, depth) => loop === loops[depth])) return [];
      const detail = label.loops
        ? `${label.name} is inside a loop or an ON unit, and a jump cannot enter one`
        : `no statement has the label ${label.name}.${this.#suggestion(label.name)}`;
      return [new UserError(messages.badReference, detail, place)];
    });
  }

  #labelOf(name: string): Label {
    if (!this.#labels.has(name)) this.#labels.set(name, { name, target: this.newTarget() });
    return this.#labels.get(name)!;
  }

  #suggestion(name: string): string {
    const defined = [...this.#labels.values()].filter((label) => label.loops);
    return suggestion(
      name,
      defined.map((label) => label.name),
    );
  }
}
