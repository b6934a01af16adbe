import { LockOwner } from "../../storage/locks/lock.ts";
import type { Steps } from "../../storage/steps.ts";
import type { Transaction } from "../../storage/transaction/transaction.ts";
import { Disconnected, type Prompt, type Terminal } from "../../terminals/terminal.ts";
import { messages } from "../messages/catalogue.ts";
import type { Online } from "../online.ts";
import { initialSettings, type Settings } from "../parameters/settings.ts";
import { type Task, wait } from "../scheduler/task.ts";
import { Input } from "../source/input.ts";
import type { PhysicalLine } from "../source/source-line.ts";
import { Output } from "./output.ts";
import { ServerTables } from "./server-tables.ts";

export interface ThreadOptions {
  /** Needs no login. */
  readonly isUserZero?: boolean;
  /** Shown first. */
  readonly greeting?: readonly string[];
  /** For messages: where the terminal's nth line came from. Without it, lines count from the start of each command. */
  originOf?(lineNumber: number): string;
}

/** One user's state, and the ways in which that user's code talks and waits. */
export class UserThread {
  readonly online: Online;
  readonly terminal: Terminal;
  readonly number: number;
  readonly options: ThreadOptions;
  readonly input: Input;
  readonly output: Output;
  readonly transaction: Transaction;
  /** Undefined until the user has logged in. */
  userId: string | undefined;
  account: string | undefined;
  tables: ServerTables;
  settings: Settings;
  #linesRead = 0;
  #disconnected = false;
  #wake: (() => void) | undefined;

  constructor(online: Online, terminal: Terminal, number: number, options: ThreadOptions) {
    this.online = online;
    this.terminal = terminal;
    this.number = number;
    this.options = options;
    this.input = new Input(() => this.#readSourceLine());
    this.output = new Output(terminal);
    this.transaction = online.database.transaction(new LockOwner(() => `${this.userId} (user ${number})`));
    this.tables = new ServerTables(online.database, online.groups);
    this.settings = initialSettings(terminal);
    if (options.isUserZero) this.userId = "USER0";
    terminal.onInterruption(() => this.#wake?.());
  }

  /** The user is about to type a new command, so lines and errors count from 1 again. */
  beginCommand(): void {
    this.output.errorCount = 0;
    if (!this.options.originOf) this.#linesRead = 0;
  }

  /** An answer from the terminal itself, whatever procedure is under way. */
  *ask(prompt: Prompt = {}): Task<string> {
    yield* this.output.flush();
    const line = yield* wait(this.terminal.readLine(prompt));
    this.#linesRead++;
    return line;
  }

  /** `question` completes "Do you really want to". */
  *confirm(question: string): Task<boolean> {
    if (!this.terminal.interactive) return true;
    const { id, title } = messages.areYouSure;
    return /^\s*Y(ES)?\s*$/i.test(yield* this.ask({ text: `*** ${id}: ${title} ${question}? (Y/N)` }));
  }

  /** Throws `Attention` or `Disconnected` if one is due. Called only where the work may be cut short. */
  checkInterruption(): void {
    const interruption = this.#disconnected ? new Disconnected() : this.terminal.takeInterruption();
    if (interruption) throw interruption;
  }

  /** Runs long work so that attention, or a lost connection, can end it. */
  *interruptibly<Result>(work: Steps<Result>): Task<Result> {
    try {
      for (let step = work.next(); ; step = work.next()) {
        if (step.done) return step.value;
        yield;
        this.checkInterruption();
      }
    } finally {
      work.return(undefined as Result);
    }
  }

  /**
   * Waits until the time is up or the thread is woken, unless it is interrupted. `start` is given the function that
   * wakes it, and returns one that undoes what it did.
   */
  *sleep(milliseconds: number, start: (wake: () => void) => () => void): Task {
    this.checkInterruption();
    const woken = new Promise<void>((resolve) => {
      this.#wake = resolve;
    });
    const timer = setTimeout(this.#wake!, milliseconds);
    const end = start(this.#wake!);
    try {
      yield woken;
    } finally {
      clearTimeout(timer);
      end();
      this.#wake = undefined;
    }
    this.checkInterruption();
  }

  /** Backs out, closes the files and forgets the user. */
  *logOut(): Task {
    yield* this.transaction.backOut();
    this.tables.files.closeAll();
    this.tables = new ServerTables(this.online.database, this.online.groups);
    this.settings = initialSettings(this.terminal);
    if (this.userId) this.online.log.info({ thread: this.number, user: this.userId }, "logged out");
    this.userId = undefined;
    this.account = undefined;
  }

  /** Ends the thread from outside, at its next wait or interruption check. */
  disconnect(): void {
    this.#disconnected = true;
    this.#wake?.();
    void this.terminal.close();
  }

  *#readSourceLine(): Task<PhysicalLine | undefined> {
    try {
      const text = yield* this.ask();
      return { text, origin: this.options.originOf?.(this.#linesRead) ?? `line ${this.#linesRead}` };
    } catch (error) {
      if (error instanceof Disconnected) return undefined;
      throw error;
    }
  }
}
