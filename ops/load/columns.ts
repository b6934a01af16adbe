import { suggestion } from "../../server/messages/suggestion.ts";
import { foldName } from "../../server/source/fold.ts";
import type { Field } from "../../storage/fields/field.ts";
import type { FieldAttribute, FieldDefinition } from "../../storage/fields/field-definition.ts";
import type { TableA } from "../../storage/fields/table-a.ts";
import { CommandFailure } from "../failure.ts";

export interface IndexOptions {
  readonly key?: readonly string[];
  readonly ordered?: readonly string[];
  readonly orderedNumeric?: readonly string[];
}

const FLAGS = [
  { option: "key", flag: "--key", attribute: "KEY" },
  { option: "ordered", flag: "--ordered", attribute: "ORDERED CHARACTER" },
  { option: "orderedNumeric", flag: "--ordered-numeric", attribute: "ORDERED NUMERIC" },
] as const;

/**
 * The field of each column, defined now if the file lacks it; undefined for a column without a heading. Columns of one
 * name are occurrences of one field.
 */
export function fieldsOf(
  header: readonly string[],
  options: IndexOptions,
  dictionary: TableA,
  define: (definition: FieldDefinition) => Field,
): (Field | undefined)[] {
  const names = header.map(foldName);
  const wanted = new Map<string, Set<FieldAttribute>>(names.map((name) => [name, new Set()]));
  for (const { option, flag, attribute } of FLAGS) {
    for (const name of (options[option] ?? []).map(foldName)) {
      if (!wanted.get(name)?.add(attribute)) {
        const hint = suggestion(name, names) || ` The columns are ${names.join(", ")}.`;
        throw new CommandFailure(`${flag} names ${name}, which is not in this header row.${hint}`);
      }
      if (dictionary.named(name)?.attributes.includes(attribute) === false) {
        throw new CommandFailure(`field ${name} is defined already and is not ${attribute}; leave out ${flag}`);
      }
    }
  }
  return names.map((name) =>
    name === "" ? undefined : (dictionary.named(name) ?? define({ name, attributes: [...wanted.get(name)!] })),
  );
}
