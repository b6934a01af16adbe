import { messages } from "../messages/catalogue.ts";
import type { Task } from "../scheduler/task.ts";
import { Scanner } from "../source/scanner.ts";
import type { UserThread } from "../thread/user-thread.ts";
import { unlessCutShort } from "./cut-short.ts";

/**
 * The PARAMETER lines of a CREATE command, each after that word. Any other line than END ends the command as a mistake,
 * so that a missing END swallows nothing more.
 */
export function readParameterLines(thread: UserThread, command: string): Task<Scanner[]> {
  return unlessCutShort(thread, `${command} has no END`, readUpToEnd(thread));
}

function* readUpToEnd(thread: UserThread): Task<Scanner[]> {
  const lines: Scanner[] = [];
  for (;;) {
    const scanner = new Scanner(yield* thread.input.line(), messages.invalidCommand);
    if (scanner.expect("PARAMETER", "PARAMETERS", "END") !== "END") {
      lines.push(scanner);
      continue;
    }
    scanner.accept("CREATE");
    scanner.expectEnd();
    return lines;
  }
}
