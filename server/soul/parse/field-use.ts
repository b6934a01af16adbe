import type { Field } from "../../../storage/fields/field.ts";
import { MAX_NAME_LENGTH } from "../../../storage/fields/field-definition.ts";
import { problemWithPlace } from "../../../storage/file/record-rules.ts";
import type { FieldReference, FileContext } from "../../files/file-context.ts";
import { missingField } from "../../files/file-context.ts";
import type { Message } from "../../messages/catalogue.ts";
import { messages } from "../../messages/catalogue.ts";
import { UserError } from "../../messages/user-error.ts";
import type { Scanner } from "../../source/scanner.ts";
import type { SourcePlace } from "../../source/source-line.ts";
import type { Expression } from "../tree.ts";
import type { RecordContext } from "./blocks.ts";
import { acceptUnknownName, acceptUnlessField, readField } from "./field-name.ts";
import type { Getter, Operands } from "./operands.ts";
import { acceptReference } from "./reference.ts";
import type { RequestSoFar } from "./statement.ts";

/** What a field's attributes have against a use of it, as a phrase that follows its name. */
export type FieldRule = (field: Field) => string | undefined;

export const isReadable: FieldRule = ({ visible }) =>
  visible ? undefined : "is INVISIBLE, so only a FIND or a value loop can see it";

/** A field or field group where a statement names it: outright, or by a %%variable when the request runs. */
export class FieldUse {
  /** Undefined for a %%variable. */
  readonly known: FieldReference | undefined;
  readonly #name: Expression | undefined;
  readonly #context: FileContext;
  readonly #isGroup: boolean;
  readonly #place: SourcePlace;
  readonly #rules: [FieldRule, Message][] = [];

  constructor(named: FieldReference | Expression, context: FileContext, isGroup: boolean, place: SourcePlace) {
    [this.known, this.#name] = "codes" in named ? [named, undefined] : [undefined, named];
    this.#context = context;
    this.#isGroup = isGroup;
    this.#place = place;
  }

  /** Fails if the rule is broken in every member that has the field: now, or for a %%variable when it runs. */
  require(rule: FieldRule, message: Message = messages.invalidStatement): this {
    if (this.known) this.#check(this.known, rule, message);
    else this.#rules.push([rule, messages.refused]);
    return this;
  }

  in(operands: Operands): Getter<FieldReference> {
    const { known } = this;
    if (known) return () => known;
    const name = operands.text(this.#name!);
    return (values) => this.#resolve(name(values));
  }

  #resolve(name: string): FieldReference {
    const context = this.#context;
    const reference = context.fieldFromValue(name, this.#isGroup);
    if (!reference)
      throw new UserError(messages.refused, missingField(context, name || "''", this.#isGroup), this.#place);
    for (const [rule, message] of this.#rules) this.#check(reference, rule, message);
    return reference;
  }

  #check({ name, members }: FieldReference, rule: FieldRule, message: Message): void {
    const problems = members.filter((field) => field !== undefined).map(rule);
    if (problems.every(Boolean))
      throw new UserError(message, `${name} in ${this.#context.title} ${problems[0]}`, this.#place);
  }
}

/** Reads a field's name or a %%variable, which one of `followers` or the end of the line must follow, if any are given. */
export function readFieldUse(
  request: RequestSoFar,
  scanner: Scanner,
  context: FileContext,
  ...followers: string[]
): FieldUse {
  const start = scanner.position;
  const named = acceptNameVariable(request, scanner) ?? readField(scanner, context, ...followers);
  return new FieldUse(named, context, false, scanner.placeFrom(start));
}

export function readGroupUse(request: RequestSoFar, scanner: Scanner, context: FileContext): FieldUse {
  const start = scanner.position;
  const named =
    acceptNameVariable(request, scanner) ??
    scanner.acceptName((name) => context.field(name, true), 2 * MAX_NAME_LENGTH);
  if (named) return new FieldUse(named, context, true, scanner.placeFrom(start));
  return scanner.fail(
    missingField(context, acceptUnknownName(scanner) ?? scanner.expected("the name of a field group"), true),
    start,
  );
}

/** `FIELDGROUP name`, or else a field. */
export function readFieldOrGroup(
  request: RequestSoFar,
  scanner: Scanner,
  context: FileContext,
  ...followers: string[]
): { use: FieldUse; isGroup: boolean } {
  const isGroup = acceptUnlessField(scanner, context, "FIELDGROUP");
  return {
    use: isGroup ? readGroupUse(request, scanner, context) : readFieldUse(request, scanner, context, ...followers),
    isGroup,
  };
}

/** An update of a field, or a loop over a field group, must stand within the group that holds it. */
export function isWithinItsGroup({ groups }: RecordContext): FieldRule {
  return (field) =>
    groups.includes(undefined) || groups.includes(field.group?.name) ? undefined : problemWithPlace(field, undefined);
}

function acceptNameVariable(request: RequestSoFar, scanner: Scanner): Expression | undefined {
  if (!scanner.sees("%%")) return undefined;
  scanner.accept("%");
  return (acceptReference(request, scanner) ?? scanner.expected("the name of a %variable")).value;
}
