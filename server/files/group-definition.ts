import { messages } from "../messages/catalogue.ts";
import { UserError } from "../messages/user-error.ts";

const MOST_MEMBERS = 256;

export interface GroupDefinition {
  readonly kind: "PERM" | "TEMP" | "AD HOC";
  readonly name: string;
  readonly members: readonly string[];
  readonly updateFile?: string | undefined;
  /** A member, or * for all of them in their order. */
  readonly procedureFile?: string | undefined;
  /** BLDGFT, which tunes a mainframe. It is kept and shown. */
  readonly fieldTable?: string | undefined;
}

export function requireValidGroup({ name, members, updateFile, procedureFile }: GroupDefinition): void {
  if (members.length > MOST_MEMBERS)
    throw new UserError(messages.limitReached, `a group has at most ${MOST_MEMBERS} files`);
  const twice = members.find((member, index) => members.indexOf(member) < index);
  if (twice) throw new UserError(messages.refused, `group ${name} lists ${twice} twice`);
  for (const [parameter, file] of [
    ["UPDTFILE", updateFile],
    ["PROCFILE", procedureFile === "*" ? undefined : procedureFile],
  ]) {
    if (file !== undefined && !members.includes(file))
      throw new UserError(messages.refused, `${parameter} ${file} is not a member of group ${name}`);
  }
}
