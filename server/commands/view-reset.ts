import { messages } from "../messages/catalogue.ts";
import { UserError } from "../messages/user-error.ts";
import type { Parameter, ParameterScope } from "../parameters/parameter.ts";
import { parameters, readAssignments, readParameterName } from "../parameters/parameter-table.ts";
import type { Command } from "./command.ts";

const GROUPS: Record<string, readonly Parameter["kind"][]> = {
  ALL: ["system", "user", "file"],
  SYSTEM: ["system"],
  USER: ["user"],
  FPARMS: ["file"],
};

export function lineOf(parameter: Parameter, scope: ParameterScope): string {
  return `${parameter.names[0]!.padEnd(9)} ${parameter.view(scope).padEnd(11)} ${parameter.summary}`;
}

export const view: Command = {
  names: ["VIEW", "V"],
  syntax: "[IN file] VIEW {parameter | ALL | SYSTEM | USER | FPARMS}, ...",
  summary: "Shows the values of parameters.",
  needs: "login",
  takesIn: true,
  *run(call) {
    const { thread, scanner, inClause } = call;
    const chosen: Parameter[] = [];
    do {
      const kinds = scanner.acceptFrom(GROUPS);
      const skipsFile =
        kinds === GROUPS.ALL && (inClause ? call.context() : thread.tables.files.default)?.members.length !== 1;
      if (!kinds) chosen.push(readParameterName(scanner));
      else chosen.push(...parameters.filter(({ kind }) => kinds.includes(kind) && !(skipsFile && kind === "file")));
      scanner.accept(",");
    } while (!scanner.atEnd);
    for (const parameter of chosen) yield* thread.output.print(lineOf(parameter, call));
  },
};

export const reset: Command = {
  names: ["RESET", "R"],
  syntax: "[IN file] RESET parameter [=] value, ...",
  summary: "Sets parameters. If one value is wrong, none is set.",
  needs: "login",
  takesIn: true,
  *run(call) {
    const assignments = readAssignments(call.scanner, (parameter) => parameter.view(call));
    for (const { names, setting } of assignments.keys()) {
      if (!setting?.store) throw new UserError(messages.notReset, `${names[0]} is set by CREATE FILE`);
    }
    for (const [{ setting }, value] of assignments) yield* setting?.store?.(call, value) ?? [];
    for (const parameter of assignments.keys()) yield* call.thread.output.inform(lineOf(parameter, call));
  },
};
