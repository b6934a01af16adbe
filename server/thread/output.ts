import { clip } from "../../storage/values/characters.ts";
import type { Terminal } from "../../terminals/terminal.ts";
import type { Message } from "../messages/catalogue.ts";
import { showPlace, wrap } from "../messages/layout.ts";
import type { UserError } from "../messages/user-error.ts";
import type { Task } from "../scheduler/task.ts";
import type { SourcePlace } from "../source/source-line.ts";

/** Posted messages beyond this many lines are dropped until the others have been shown. */
const MOST_POSTED_LINES = 1000;
const LONGEST_KEPT_MESSAGE = 79;

/** One user's lines and messages, on their way to the terminal. */
export class Output {
  /** Since the last command that was typed. */
  errorCount = 0;
  totalErrors = 0;
  /** For $ERRMSG. */
  lastError = "";
  readonly #terminal: Terminal;
  readonly #posted: { readonly line: string; readonly isRoutine: boolean }[] = [];

  constructor(terminal: Terminal) {
    this.#terminal = terminal;
  }

  *print(line: string): Task {
    if (this.#posted.length > 0) yield* this.flush();
    const pause = this.#terminal.print(line);
    if (pause) yield pause;
  }

  /** A line from the system that is no numbered message. */
  inform(line: string): Task {
    this.#posted.push({ line, isRoutine: false });
    return this.flush();
  }

  say(message: Message, detail: string, place?: SourcePlace): Task {
    this.post(message, detail, place);
    return this.flush();
  }

  report({ kind, message, place }: UserError): Task {
    return this.say(kind, message, place);
  }

  /** As `say`, for code that cannot wait. The message is shown before any later output. */
  post(message: Message, detail: string, place?: SourcePlace): void {
    const { id, severity, title } = message;
    if (severity === "error") {
      this.totalErrors++;
      this.noteError(message, detail);
    }
    const count = severity === "error" ? `${++this.errorCount} ` : "";
    if (this.#posted.length >= MOST_POSTED_LINES) return;
    const width = this.#terminal.lineWidth;
    const lines = [...wrap(`*** ${count}${id}: ${title}: ${detail}`, width), ...(place ? showPlace(place, width) : [])];
    for (const line of lines) this.#posted.push({ line, isRoutine: severity === "routine" });
  }

  /** Keeps an error for $ERRMSG, without showing or counting it. */
  noteError({ id, title }: Message, detail: string): void {
    this.lastError = clip(`${id}: ${title}: ${detail}`, LONGEST_KEPT_MESSAGE);
  }

  *flush(): Task {
    for (const { line, isRoutine } of this.#posted.splice(0)) {
      const pause = this.#terminal.inform(line, isRoutine);
      if (pause) yield pause;
    }
  }
}
