import { Attention } from "../../terminals/terminal.ts";
import { messages } from "../messages/catalogue.ts";
import { UserError } from "../messages/user-error.ts";
import { type Task, wait } from "../scheduler/task.ts";
import { generate } from "../soul/generate/generate.ts";
import { RequestParser } from "../soul/parse/request-parser.ts";
import { type CompiledRequest, Request } from "../soul/runtime/request.ts";
import { statementTable } from "../soul/statements/statement-table.ts";
import { toUserError } from "../thread/mishap.ts";
import type { UserThread } from "../thread/user-thread.ts";
import type { Command, CommandCall } from "./command.ts";
import { unlessCutShort } from "./cut-short.ts";

export const begin: Command = {
  names: ["BEGIN", "B"],
  syntax: "[IN file] BEGIN\nstatements\nEND",
  summary: "Compiles a SOUL request, and runs it if it has no errors.",
  needs: "login",
  takesIn: true,
  *run(call) {
    const { thread } = call;
    const compiled = yield* unlessCutShort(thread, "the request has no END, and did not run", compile(call));
    if (compiled)
      yield* unlessCutShort(thread, "the request was cut short, and backed out", evaluate(thread, compiled));
    else yield* thread.output.say(messages.compilationErrors, "the request did not run");
  },
};

/** Reads up to the request's END in any case, so that none of its lines is taken for a command. */
function* compile({ thread, scanner, inClause, context }: CommandCall): Task<CompiledRequest | undefined> {
  let usual = inClause ? undefined : thread.tables.files.default;
  let errors = 0;
  function* report(error: unknown): Task {
    const mistake = toUserError(thread, error);
    if (++errors <= thread.settings.ERMX) yield* thread.output.report(mistake);
    else if (errors === thread.settings.ERMX + 1)
      yield* thread.output.say(messages.limitReached, "more errors than ERMX");
  }
  try {
    if (inClause !== undefined) usual = context();
    scanner.expectEnd();
  } catch (error) {
    yield* report(error);
  }
  const parser = new RequestParser(statementTable, thread, usual);
  while (!parser.hasEnded) {
    try {
      if (!thread.input.atTerminal) thread.checkInterruption();
      for (const mistake of parser.add(yield* thread.input.line())) yield* report(mistake);
    } catch (error) {
      yield* report(error);
    }
  }
  return errors === 0 ? generate(parser.program()) : undefined;
}

/** The request's END commits. Whatever else ends it backs it out, before anything is said that might make it wait. */
function* evaluate(thread: UserThread, compiled: CompiledRequest): Task {
  const request = new Request(thread, compiled);
  try {
    yield* request.run();
    if (thread.transaction.isOpen) yield* wait(thread.transaction.commit());
    request.end();
  } catch (error) {
    const hadUpdates = thread.transaction.isOpen;
    request.end();
    yield* thread.transaction.backOut();
    const outcome = hadUpdates ? "its updates since the last COMMIT were backed out" : "it had no updates to back out";
    if (error instanceof Attention && hadUpdates) thread.output.post(messages.cancelled, outcome);
    const failure = toUserError(thread, error);
    thread.output.post(failure.kind, failure.message, failure.place ?? request.place);
    throw new UserError(messages.cancelled, outcome);
  }
  yield* thread.output.flush();
}
