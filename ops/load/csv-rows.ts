import { CsvError, Parser } from "csv-parse";
import { CommandFailure } from "../failure.ts";
import { countLineBreaks, decodeText, nameOf } from "../input/decode.ts";
import { type Dialect, detectDialect, LINE_ENDS } from "./csv-dialect.ts";

export interface CsvSource {
  readonly path: string;
  readonly encoding?: string | undefined;
  readonly delimiter?: string | undefined;
}

export interface Row {
  readonly cells: readonly string[];
  /** Where it starts. */
  readonly line: number;
}

const SAMPLE_LENGTH = 2 ** 16;
/** Stops an unclosed quote from taking the rest of a large input into memory. */
const LONGEST_ROW = 2 ** 24;

const REASONS: Record<string, string> = {
  CSV_QUOTE_NOT_CLOSED: "a quoted cell has no closing quote",
  CSV_INVALID_CLOSING_QUOTE: 'text follows the closing quote of a cell; a quote inside one is written ""',
  INVALID_OPENING_QUOTE: 'a cell holds a quote and is not itself quoted; write it as "a ""b"" c"',
  CSV_MAX_RECORD_SIZE: `the row is over ${LONGEST_ROW} characters long; a closing quote may be missing`,
};

/** The header row and then the others, in batches, without the rows that are empty. */
export async function* parseCsv(chunks: AsyncIterable<Buffer>, source: CsvSource): AsyncGenerator<Row[]> {
  const { path, encoding, delimiter } = source;
  const texts = decodeText(chunks, path, encoding);
  let sample = "";
  for (let next = await texts.next(); !next.done; next = await texts.next()) {
    sample += next.value;
    if (sample.length >= SAMPLE_LENGTH) break;
  }
  const reader = new RowReader(nameOf(path), detectDialect(sample, nameOf(path), delimiter));
  yield reader.add(sample);
  for await (const text of texts) yield reader.add(text);
  yield await reader.finish();
}

/** Takes each record as csv-parse makes it, which spares a promise and a stream buffer for every row. */
class RowReader extends Parser {
  readonly #name: string;
  #rows: Row[] = [];
  #line: number;
  readonly #delimiter: string;
  /**
   * Up to the first quote, a row is a line split at its delimiters, which is several times faster than csv-parse. This
   * is the unfinished line while that lasts.
   */
  #plainRest: string | undefined;

  constructor(name: string, { delimiter, linesToSkip, isSpaced = false }: Dialect) {
    super({
      delimiter,
      record_delimiter: LINE_ENDS,
      from_line: linesToSkip + 1,
      relax_column_count: true,
      ltrim: isSpaced,
      max_record_size: LONGEST_ROW,
    });
    this.#name = name;
    this.#delimiter = delimiter;
    this.#plainRest = linesToSkip === 0 && !isSpaced ? "" : undefined;
    this.#line = linesToSkip + 1;
    this.on("error", () => {});
  }

  override push(cells: string[] | null): boolean {
    if (cells === null) return super.push(null);
    this.#keep(cells);
    this.#line += cells.reduce((lines, cell) => lines + countLineBreaks(cell), 1);
    return true;
  }

  add(text: string): Row[] {
    const rest = this.#plainRest;
    if (rest === undefined || text.includes('"') || rest.length > SAMPLE_LENGTH) {
      this.#plainRest = undefined;
      this.write((rest ?? "") + text);
    } else {
      // A carriage return at the very end may be half of a line end.
      const lines = (rest + text).split(/\r\n|\n|\r(?!$)/);
      this.#plainRest = lines.pop();
      for (const line of lines) {
        this.#keep(line.split(this.#delimiter));
        this.#line++;
      }
    }
    return this.#take();
  }

  async finish(): Promise<Row[]> {
    if (this.#plainRest) this.write(this.#plainRest);
    await new Promise((resolve) => this.end(resolve));
    return this.#take();
  }

  #keep(cells: string[]): void {
    if (cells.some((cell) => cell.trim() !== "" && cell !== "\x1a")) this.#rows.push({ cells, line: this.#line });
  }

  #take(): Row[] {
    const error = this.errored;
    if (error) {
      const reason = (error instanceof CsvError && REASONS[error.code]) || error.message;
      throw new CommandFailure(`${this.#name}, line ${this.#line}: ${reason}`);
    }
    const rows = this.#rows;
    this.#rows = [];
    return rows;
  }
}
