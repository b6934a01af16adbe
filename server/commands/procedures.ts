import { Attention } from "../../terminals/terminal.ts";
import { procedureFileOf, procedureNames, readProcedure, readProcedureName } from "../files/procedures.ts";
import { messages } from "../messages/catalogue.ts";
import { UserError } from "../messages/user-error.ts";
import { type Task, wait } from "../scheduler/task.ts";
import { fold } from "../source/fold.ts";
import type { UserThread } from "../thread/user-thread.ts";
import type { Command, CommandCall } from "./command.ts";
import { unlessCutShort } from "./cut-short.ts";

export const MAX_PROCEDURE_LENGTH = 16 * 2 ** 20;

const END = /^\s*END\s+PROC(?:EDURE)?(?:\s+(\S+))?\s*$/;

export const procedure: Command = {
  names: ["PROCEDURE", "PROC"],
  syntax: "[IN file] PROCEDURE name\nlines\nEND PROCEDURE [name]",
  summary: "Stores commands and requests under a name.",
  needs: "login",
  takesIn: true,
  *run(call) {
    const { thread, scanner, context } = call;
    const problem = problemWith(call);
    if (problem && thread.terminal.interactive && thread.input.atTerminal) throw problem;
    const name = scanner.acceptPattern(/\S+/y) ?? "";
    if (thread.terminal.interactive)
      yield* thread.output.say(messages.procedureBegun, `${name}; end it with END PROCEDURE`);
    // The lines are read even after a mistake in the heading, or they would run as commands.
    const text = yield* unlessCutShort(thread, `procedure ${name} has no END PROCEDURE`, readBody(thread, name));
    if (problem) throw problem;
    const file = procedureFileOf(context());
    if (file.tables.procedures.get(name) !== undefined && !(yield* thread.confirm(`replace procedure ${name}`))) {
      return yield* thread.output.say(messages.notDone, `procedure ${name} is as it was`);
    }
    yield* wait(file.saveProcedure(name, text));
    yield* thread.output.say(messages.procedureEnded, `${name} in ${file.name}`);
  },
};

/** Leaves the scanner where it was. */
function problemWith({ scanner, context }: CommandCall): UserError | undefined {
  const start = scanner.position;
  try {
    readProcedureName(scanner);
    scanner.refuse(["ALIAS", "PCLASS"]);
    scanner.expectEnd();
    procedureFileOf(context());
    return undefined;
  } catch (error) {
    if (error instanceof UserError) return error;
    throw error;
  } finally {
    scanner.position = start;
  }
}

/** An END PROCEDURE with another name is text, so that one procedure can define another. Attention ends it too. */
function* readBody(thread: UserThread, name: string): Task<string> {
  const lines: string[] = [];
  let length = 0;
  try {
    for (;;) {
      const line = yield* thread.input.rawLine();
      const end = END.exec(fold(line));
      if (end && (end[1] ?? name) === name) break;
      length += line.length + 1;
      if (length <= MAX_PROCEDURE_LENGTH) lines.push(line.trimEnd());
    }
  } catch (error) {
    if (!(error instanceof Attention)) throw error;
  }
  if (length <= MAX_PROCEDURE_LENGTH) return lines.join("\n");
  throw new UserError(messages.limitReached, `a procedure has at most ${MAX_PROCEDURE_LENGTH} characters`);
}

export const include: Command = {
  names: ["INCLUDE", "I"],
  syntax: "[IN file] INCLUDE name",
  summary: "Runs a stored procedure.",
  needs: "login",
  takesIn: true,
  run({ thread, scanner, context }) {
    const { name, text } = readProcedure(scanner, context());
    thread.input.include(name, text);
    return thread.output.flush();
  },
};

export const displayProcedure: Command = {
  names: ["DISPLAY PROCEDURE", "DISPLAY PROC", "DISPLAY", "D PROCEDURE", "D PROC", "D"],
  syntax: "[IN file] DISPLAY [PROCEDURE] name",
  summary: "Shows the text of a procedure.",
  needs: "login",
  takesIn: true,
  *run({ thread, scanner, context }) {
    scanner.refuse(["(", "ALL"], () => "an option of DISPLAY PROCEDURE");
    for (const line of readProcedure(scanner, context()).text.split("\n")) yield* thread.output.print(line);
  },
};

export const displayList: Command = {
  names: [
    "DISPLAY LIST",
    "D LIST",
    ...["DISPLAY", "D"].flatMap((verb) => [`${verb} PROCEDURE LIST`, `${verb} PROC LIST`]),
  ],
  syntax: "[IN file] DISPLAY LIST",
  summary: "Shows the names of a file's procedures.",
  needs: "login",
  takesIn: true,
  *run({ thread, scanner, context }) {
    scanner.refuse(["LIKE"]);
    scanner.expectEnd();
    for (const name of procedureNames(context())) yield* thread.output.print(name);
  },
};
