/** What a percent sign starts: a %variable, or an item of a screen or menu. */
import { messages } from "../../messages/catalogue.ts";
import { suggestion } from "../../messages/suggestion.ts";
import { notSupported } from "../../messages/user-error.ts";
import type { Scanner } from "../../source/scanner.ts";
import type { Request } from "../runtime/request.ts";
import type { Form } from "../screens/form.ts";
import type { Expression, Instruction } from "../tree.ts";
import { contentOf, fitted } from "./conversion.ts";
import { variableType } from "./scope.ts";
import type { RequestSoFar } from "./statement.ts";

const NAME = "(?:[\\p{L}\\p{N}_]|\\.(?!\\.\\.))+";
export const VARIABLE = new RegExp(`%${NAME}`, "uy");
const ITEM = new RegExp(`%${NAME}:${NAME}`, "uy");

/** Numbers that the latest reply set. */
const BUILT_IN = {
  SCREEN: { PFKEY: "pfKey", ROW: "row", COLUMN: "column" },
  MENU: { SELECTION: "selection" },
} as const;

export interface Reference {
  readonly value: Expression;
  /** Absent if it can only be read. */
  assign?(value: Expression): Instruction;
  /** Of a screen's or menu's own item. */
  readonly item?: { readonly form: Form; readonly index: number };
}

export function acceptReference(request: RequestSoFar, scanner: Scanner): Reference | undefined {
  const start = scanner.position;
  const item = scanner.acceptPattern(ITEM);
  if (item) return itemReference(request, scanner, item, start);
  const name = scanner.acceptPattern(VARIABLE);
  if (!name) return undefined;
  // After a %%variable, a parenthesis holds the subscript of the field.
  if (scanner.sees("(") && scanner.line.text[start - 1] !== "%")
    throw notSupported("an array", scanner.placeFrom(start));
  const variable = request.scope.variable(name, scanner, start);
  return {
    value: contentOf(variable),
    assign: (value) => ({ kind: "assign", variable, value: fitted(value, variable) }),
  };
}

/** `name` has just been read, from `start`. */
export function formNamed({ scope }: RequestSoFar, scanner: Scanner, name: string, start: number): Form {
  const detail = `no screen or menu is called ${name}.${suggestion(name, scope.forms.keys())}`;
  return scope.forms.get(name) ?? scanner.fail(detail, start, messages.undefinedScreen);
}

function itemReference(request: RequestSoFar, scanner: Scanner, text: string, start: number): Reference {
  const [formName = "", name = ""] = text.slice(1).split(":");
  const form = formNamed(request, scanner, formName, start);
  const builtIn: Record<string, "pfKey" | "row" | "column" | "selection"> = BUILT_IN[form.kind];
  const index = form.items.findIndex((item) => item.name === name);
  if (index < 0 && Object.hasOwn(builtIn, name)) {
    const run = (running: Request): number => running.stateOf(form).reply[builtIn[name]!];
    return { value: { kind: "call", type: "number", run, operands: [] } };
  }
  if (index < 0) {
    if (name === "ITEMID" || name === "ITEMNAME") throw notSupported(name, scanner.placeFrom(start));
    const names = [...form.items.flatMap((item) => item.name ?? []), ...Object.keys(builtIn)];
    scanner.fail(`${formName} has no item ${name}.${suggestion(name, names)}`, start, messages.undefinedItem);
  }
  const { length, places } = form.items[index]!;
  const run = (running: Request): string => running.stateOf(form).values[index]!;
  return {
    item: { form, index },
    value: { kind: "call", type: "string", run, operands: [], places },
    assign: (value) => ({
      kind: "action",
      operands: [fitted(value, variableType("string", places, length))],
      run: (running, [fittedValue]) => void running.stateOf(form).set(index, fittedValue!),
    }),
  };
}
