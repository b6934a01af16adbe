import type { FileContext } from "../../files/file-context.ts";
import { messages } from "../../messages/catalogue.ts";
import type { Settings } from "../../parameters/settings.ts";
import type { Scanner } from "../../source/scanner.ts";
import type { Form } from "../screens/form.ts";
import type { FrameSizes, Places, Statement, ValueType, Variable } from "../tree.ts";
import type { RecordSource } from "./labels.ts";

export type VariableType = Omit<Variable, "slot">;

export const FLOAT: VariableType = { type: "number", length: 0, places: "any" };

export const LONGSTRING: VariableType = { type: "string", length: Number.POSITIVE_INFINITY, places: "any" };

export function variableType(type: ValueType, places: Places, length = 0): VariableType {
  return { type, length, places };
}

/** A request's %variables, screens and menus by name, and the slots that a run of it needs. */
export class Scope {
  readonly sizes: FrameSizes = { number: 0, string: 0, cursor: 0, set: 0 };
  readonly forms = new Map<string, Form>();
  readonly lists = new Map<string, RecordSource>();
  readonly units: Statement[][] = [];
  readonly contexts = new Set<FileContext>();
  readonly settings: Settings;
  /** The type of a %variable that is used without a declaration; undefined if that is an error. */
  implicitType: VariableType | undefined;
  readonly #variables = new Map<string, Variable>();

  constructor(settings: Settings) {
    const { VTYPE, VLEN, VDP } = settings;
    this.settings = settings;
    this.implicitType = {
      STRING: VLEN > 0 ? variableType("string", VDP, VLEN) : undefined,
      FIXED: variableType("number", VDP),
      FLOAT,
      UNDEFINED: undefined,
    }[VTYPE];
  }

  newSlot(kind: keyof FrameSizes): number {
    return this.sizes[kind]++;
  }

  /** Ad hoc groups of the same files in the same order are one context. */
  use(context: FileContext): FileContext {
    const twin = context.group?.kind === "AD HOC" && [...this.contexts].find(({ name }) => name === context.name);
    if (!twin) this.contexts.add(context);
    return twin || context;
  }

  /** One without a name, for the compiler's own use. */
  newVariable(type: VariableType = FLOAT): Variable {
    return { ...type, slot: this.newSlot(type.type) };
  }

  has(name: string): boolean {
    return this.#variables.has(name);
  }

  declare(name: string, type: VariableType): Variable {
    const variable = this.newVariable(type);
    this.#variables.set(name, variable);
    return variable;
  }

  /** `name` has just been read, from `start`. */
  variable(name: string, scanner: Scanner, start: number): Variable {
    const known = this.#variables.get(name);
    if (known) return known;
    // It is declared in any case, so that the mistake is reported once.
    const variable = this.declare(name, this.implicitType ?? FLOAT);
    if (!this.implicitType) scanner.fail(`${name} is not declared`, start, messages.invalidStatement);
    return variable;
  }
}
