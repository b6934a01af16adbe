import type { FileContext } from "../../files/file-context.ts";
import type { InClause } from "../../files/file-names.ts";
import { readInClause, readName } from "../../files/file-names.ts";
import { messages } from "../../messages/catalogue.ts";
import { suggestion } from "../../messages/suggestion.ts";
import { notSupported, UserError } from "../../messages/user-error.ts";
import { Scanner } from "../../source/scanner.ts";
import type { SourceLine } from "../../source/source-line.ts";
import type { SyntaxTable } from "../../source/syntax-table.ts";
import type { UserThread } from "../../thread/user-thread.ts";
import type { Expression, Program } from "../tree.ts";
import { BLOCK_KINDS, type Block, Blocks } from "./blocks.ts";
import { constant } from "./conversion.ts";
import { KnockOn, type Label, Labels } from "./labels.ts";
import { acceptReference } from "./reference.ts";
import { Scope } from "./scope.ts";
import { type RequestSoFar, StatementCall, type StatementKind } from "./statement.ts";
import { acceptLabel, acceptStatementNumber, closeBlocksBefore, requireAllowedName } from "./statement-name.ts";

const MAX_REQUEST_LINES = 100_000;

/** Unlike END DATE = 1231, which is a pair or a condition. */
const END_LINE = /(?:END|ENDIF)(?:\s+[^\s=]+){0,8}\s*$/y;

/**
 * Builds the checked tree one line at a time, so that a person sees each mistake on typing it. Parsing and checking
 * are one pass, because only the file's dictionary can say where a field's name ends.
 */
export class RequestParser implements RequestSoFar {
  readonly thread: UserThread;
  readonly scope: Scope;
  readonly labels = new Labels();
  readonly blocks = new Blocks();
  readonly defaultContext: FileContext | undefined;
  lostTrack = false;
  hasEnded = false;
  readonly #statements: SyntaxTable<StatementKind>;
  /** The label that the next statement will have. */
  #label: Label | undefined;
  /** Of the line being read. */
  #mistakes: UserError[] = [];
  #lineCount = 0;

  constructor(statements: SyntaxTable<StatementKind>, thread: UserThread, defaultContext: FileContext | undefined) {
    this.#statements = statements;
    this.thread = thread;
    this.scope = new Scope(thread.settings);
    this.defaultContext = defaultContext;
  }

  /** Returns the line's mistakes; those of the request as a whole come with its END. */
  add(line: SourceLine): UserError[] {
    const scanner = new Scanner(line, messages.invalidStatement);
    const whole = line.place(scanner.position, line.text.trimEnd().length);
    this.#mistakes = [];
    if (++this.#lineCount > MAX_REQUEST_LINES) return this.#skip(scanner);
    this.#attempt(() => this.#readLine(scanner));
    if (this.hasEnded && !this.lostTrack) this.#mistakes.push(...this.labels.badJumps());
    for (const mistake of this.#mistakes) mistake.place ??= whole;
    return this.#mistakes;
  }

  /** For a request that has ended without mistakes. */
  program(): Program {
    const { sizes, forms, units, contexts } = this.scope;
    const { defaultContext, blocks, labels } = this;
    return { body: blocks.requestBody, usedTargets: labels.usedTargets, sizes, forms, units, contexts, defaultContext };
  }

  #skip(scanner: Scanner): UserError[] {
    if (this.#lineCount === MAX_REQUEST_LINES + 1 && !this.thread.input.atTerminal) {
      this.thread.input.abandon();
      this.hasEnded = true;
    }
    this.hasEnded ||= scanner.accept("END") !== undefined && scanner.atEnd;
    const tooLong = new UserError(messages.limitReached, `a request has at most ${MAX_REQUEST_LINES} lines`);
    return this.#lineCount === MAX_REQUEST_LINES + 1 ? [tooLong] : [];
  }

  /** False if the work met a mistake. */
  #attempt(work: () => void): boolean {
    try {
      work();
      return true;
    } catch (error) {
      if (error instanceof UserError) this.#mistakes.push(error);
      else if (!(error instanceof KnockOn)) throw error;
      return false;
    }
  }

  #readLine(scanner: Scanner): void {
    const block = this.blocks.innermost;
    if (block?.lines && this.#readInnerLine(block, scanner)) return;
    const start = scanner.position;
    const number = acceptStatementNumber(scanner);
    if (number && !this.lostTrack) this.#attempt(() => closeBlocksBefore(number, this.blocks, scanner, start));
    const name = number ?? acceptLabel(scanner);
    if (name) this.#defineLabel(name, scanner, start);
    if (name) this.#attempt(() => requireAllowedName(name, this.defaultContext, scanner, start));
    while (!scanner.atEnd && this.#readStatement(scanner)) {
      // A statement may follow THEN or ELSE.
    }
  }

  /** False if the line ends a block that holds no statements, and so is still to be read. */
  #readInnerLine(block: Block, scanner: Scanner): boolean {
    const start = scanner.position;
    const isEnd = scanner.acceptPattern(END_LINE) !== undefined && !/\sIS\s/i.test(scanner.line.text);
    const takesNumber = block.lines === "mistaken" || !block.lines?.awaitsMore;
    const isLabelled = !isEnd && Boolean(acceptLabel(scanner) ?? (takesNumber && acceptStatementNumber(scanner)));
    const isOwnEnd = scanner.sees(`END ${block.kind}`, "END BLOCK");
    scanner.position = start;
    if (isEnd ? scanner.sees(`END ${block.kind}`, "END BLOCK") : isLabelled && isOwnEnd) return false;
    if (!isEnd && !isLabelled) {
      const { lines } = block;
      if (lines === "mistaken" || this.#attempt(() => lines?.add(scanner))) return true;
      scanner.position = start;
      const failedAtOnce = this.#mistakes[0]?.place?.start === scanner.line.place(start, start).start;
      if (!failedAtOnce || !scanner.sees("%", ...this.#statements.firstWords)) return true;
      this.#mistakes = [];
    }
    const needsEnd = (!isEnd && !isLabelled) || block.kind === "SCREEN" || block.kind === "MENU";
    if (needsEnd) this.#attempt(() => scanner.fail(`END ${block.kind} is missing before this line`));
    this.#attempt(() => this.blocks.close());
    return false;
  }

  #defineLabel(name: string, scanner: Scanner, start: number): void {
    this.#label = this.labels.define(name, this.blocks.loops);
    this.blocks.body.push({ kind: "label", target: this.#label.target, place: scanner.placeFrom(start) });
    if (this.#label.isRepeated) {
      const detail = `${name} names an earlier statement too; from here on it means this one`;
      this.thread.output.post(messages.duplicateLabel, detail, scanner.placeFrom(start));
    }
  }

  /** True if another statement may follow on the line. */
  #readStatement(scanner: Scanner): boolean {
    const label = this.#label;
    this.#label = undefined;
    if (scanner.sees("END", "ENDIF")) {
      this.#readEnd(scanner);
      return false;
    }
    let kind: StatementKind | undefined;
    try {
      const inClause = readInClause(scanner);
      const member = inClause && this.#acceptMember(scanner, inClause);
      const start = scanner.position;
      const { entry, spelling } = this.#statements.accept(scanner) ?? this.#failAsUnknown(scanner);
      kind = entry;
      if (inClause !== undefined && !kind.takesIn) scanner.fail(`${kind.names[0]} takes no IN clause`, start);
      const isInUpdate = this.blocks.innermost?.kind === "UPDATE";
      kind.parse(new StatementCall(this, scanner, { label, inClause, member, spelling, start }));
      if (member && kind.takesIn !== "member") scanner.fail(`${kind.names[0]} takes no MEMBER clause`, start);
      if (isInUpdate && !kind.updatesField)
        scanner.fail("UPDATE RECORD holds only ADD, CHANGE, DELETE and INSERT of single fields", start);
      if (!kind.sharesLine) scanner.expectEnd();
      return kind.sharesLine === true;
    } catch (error) {
      if (label) label.results = "mistaken";
      if (!kind) this.lostTrack = true;
      throw error;
    }
  }

  /** `MEMBER {%variable | file}` */
  #acceptMember(scanner: Scanner, clause: InClause): Expression | undefined {
    const start = scanner.position;
    if (!scanner.accept("MEMBER")) return undefined;
    if (typeof clause === "string") scanner.fail(`MEMBER cannot follow ${clause}`, start);
    if (!this.thread.tables.files.require(clause).group) scanner.fail("MEMBER follows the name of a group", start);
    return acceptReference(this, scanner)?.value ?? constant(readName(scanner));
  }

  #failAsUnknown(scanner: Scanner): never {
    const start = scanner.position;
    const word = scanner.acceptWord() ?? scanner.expected("a statement");
    if (/^\p{L}/u.test(word) && scanner.sees(":"))
      scanner.fail("a label's colon follows its name at once, and a blank follows the colon", start);
    const forms = this.#statements.entries.map(({ names }) => names[0]!).filter((name) => name.startsWith(`${word} `));
    if (forms.length > 0) scanner.fail(`expected ${forms.join(" or ")}`, start);
    const hint = suggestion(word, this.#statements.firstWords) || " HELP STATEMENTS lists them.";
    return scanner.fail(`${word} is not a statement.${hint}`, start);
  }

  #readEnd(scanner: Scanner): void {
    const start = scanner.position;
    const kind = scanner.expect("ENDIF", "END") === "ENDIF" ? "IF" : scanner.accept(...BLOCK_KINDS, "BLOCK");
    if (!kind && !scanner.atEnd && !scanner.sees("MORE", "NORUN", "USE")) {
      if (this.lostTrack) throw new KnockOn();
      scanner.expected(`${BLOCK_KINDS.join(", ")} or nothing after END`);
    }
    if (!kind) {
      // As on the mainframe, the request's END closes whatever is still open.
      this.hasEnded = true;
      while (this.blocks.innermost) this.#attempt(() => this.blocks.close());
      if (!scanner.atEnd) throw notSupported(`END ${scanner.acceptText()}`, scanner.placeFrom(start));
      return;
    }
    // END ADD FIELDGROUP may repeat the group's name.
    if ((kind === "ADD" || kind === "INSERT") && scanner.accept("FIELDGROUP")) scanner.acceptText();
    if (kind === "UPDATE" || kind === "STORE") scanner.accept("RECORD");
    const name = kind === "BLOCK" ? scanner.word("the block's label") : scanner.acceptWord();
    const matches = (block: Block): boolean => (kind === "BLOCK" ? block.label === name : block.kind === kind);
    if (!this.blocks.has(matches)) {
      if (this.lostTrack) throw new KnockOn();
      scanner.fail(kind === "BLOCK" ? `no open block has the label ${name}` : `there is no open ${kind} to end`, start);
    }
    const unclosed = matches(this.blocks.innermost!) ? undefined : this.blocks.innermost;
    while (!matches(this.blocks.innermost!)) this.blocks.close();
    const { label } = this.blocks.innermost!;
    this.blocks.close();
    if (unclosed)
      scanner.fail(`the ${unclosed.kind} of ${unclosed.place.line.origin} needs END ${unclosed.kind} first`, start);
    if (name !== undefined && name !== label) scanner.fail(`the ${kind} that ends here is not labelled ${name}`, start);
    scanner.expectEnd();
  }
}
