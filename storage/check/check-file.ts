import { StorageFailure } from "../errors.ts";
import type { Field } from "../fields/field.ts";
import { EXISTS, type FileTables } from "../file/file-tables.ts";
import { keyOf } from "../index/index-key.ts";
import type { InvertedIndex } from "../index/inverted-index.ts";
import { type PageType, TYPE_AT } from "../pages/page.ts";
import type { Audit, PageSpace } from "../pages/page-space.ts";
import { identityOf, LAST_GROUP_ID, splitPairs } from "../records/pairs.ts";
import { objectsIn } from "../records/stored-values.ts";

export interface CheckResult {
  readonly pages: number;
  readonly records: number;
  /** Empty for a sound file. */
  readonly problems: readonly string[];
}

const MOST_PROBLEMS = 50;

/** Checks every page's checksum, that each page has exactly one owner, and every index against the records. */
export function checkFile(tables: FileTables): CheckResult {
  const audit = new PageAudit(tables.pages);
  const pages = tables.control.pageCount;
  audit.readEveryPage();
  if (audit.problems.length > 0) return { pages, records: 0, problems: audit.problems };

  for (const part of [
    tables.pages,
    tables.parameters,
    tables.procedures,
    tables.dictionary,
    tables.values.coded,
    tables.undo,
  ]) {
    part.audit(audit);
  }
  tables.records.audit(audit);
  const objects = tables.values.objects.audit(audit);
  for (const { visible, indexes } of tables.dictionary.fields) {
    // No record explains an invisible value, but two indexes of them must agree.
    const sizes = visible ? [] : indexes.map(({ entries }) => entries.audit(audit));
    if (new Set(sizes).size > 1) audit.report("the indexes of an INVISIBLE field disagree");
  }
  /** For each index, the entries that no record has yet accounted for. */
  const unexplained = new Map<InvertedIndex, number>();
  for (const { entries } of indexesOf(tables)) unexplained.set(entries, entries.audit(audit) ?? 0);
  if (audit.problems.length > 0) return { pages, records: 0, problems: audit.problems };
  audit.reportUnclaimed();

  let records = 0;
  const referenced = new Set<number>();
  for (let record = 0; record < tables.control.nextRecord; record++) {
    if (tables.records.has(record)) {
      records++;
      checkRecord(tables, record, audit, unexplained, referenced);
    } else if (tables.vacancies.has(EXISTS, record)) {
      unexplained.set(tables.vacancies, unexplained.get(tables.vacancies)! - 1);
    }
  }
  // An open transaction keeps the objects that it has taken out of records.
  if (objects > referenced.size && tables.undo.openUnits().length === 0)
    audit.report("Table E has objects that no record refers to");
  for (const { entries, name } of indexesOf(tables)) {
    const extra = unexplained.get(entries)!;
    if (extra > 0) audit.report(`${name} has ${extra} ${extra === 1 ? "entry" : "entries"} that no record explains`);
  }
  return { pages, records, problems: audit.problems };
}

function indexesOf({ existence, vacancies, dictionary }: FileTables): { entries: InvertedIndex; name: string }[] {
  return [
    { entries: existence, name: "the existence bitmap" },
    { entries: vacancies, name: "the list of free record numbers" },
    ...dictionary.fields
      .filter(({ visible }) => visible)
      .flatMap(({ name, indexes }) => indexes.map(({ entries }) => ({ entries, name: `the index of ${name}` }))),
  ];
}

function checkRecord(
  tables: FileTables,
  record: number,
  audit: Audit,
  unexplained: Map<InvertedIndex, number>,
  objects: Set<number>,
): void {
  const explain = (index: InvertedIndex, key: Buffer): boolean => {
    const isListed = index.has(key, record);
    if (isListed) unexplained.set(index, unexplained.get(index)! - 1);
    return isListed;
  };
  if (!explain(tables.existence, EXISTS)) audit.report(`record ${record} is missing from the existence bitmap`);
  const seen = new Set<string>();
  const codes = new Set<number>();
  try {
    const bytes = tables.records.get(record);
    const problem = problemWithStructure(tables, bytes);
    if (problem) audit.report(`record ${record} ${problem}`);
    for (const object of objectsIn(bytes)) {
      if (objects.has(object) || !tables.values.objects.has(object))
        audit.report(`record ${record} has a large object that is missing or shared`);
      objects.add(object);
    }
    for (const { code, value } of tables.indexedPairs(bytes)) {
      const field = tables.dictionary.withCode(code)!;
      if (codes.has(code) && !tables.dictionary.mayRepeat(field))
        audit.report(`record ${record} repeats ${field.name}, which Table A says that none does`);
      codes.add(code);
      if (seen.has(identityOf({ code, value }))) continue;
      seen.add(identityOf({ code, value }));
      for (const { order, entries } of field.indexes) {
        if (explain(entries, keyOf(order, value))) continue;
        audit.report(`record ${record} is missing from the index of ${field.name} under '${value}'`);
      }
    }
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    audit.report(`record ${record} cannot be read: ${error.message}`);
  }
}

/** Each pair is a known field's, and lies directly in that field's group. Throws a RangeError for an unknown coded value. */
function problemWithStructure({ dictionary, values }: FileTables, bytes: Buffer): string | undefined {
  const open: Field[] = [];
  for (const { code, valueStart, end } of splitPairs(bytes)) {
    if (code === LAST_GROUP_ID) continue;
    const field = dictionary.withCode(code);
    if (!field?.visible) return `has a field of unknown code ${code}`;
    if (field.code !== code && open.pop() !== field) return `ends a field group ${field.name} that is not open`;
    if (field.group !== open.at(-1)) return `has ${field.name} outside its place among the field groups`;
    if (field.isGroup && field.code === code) open.push(field);
    if (field.has("CODED")) values.text(bytes, valueStart, end);
  }
  return open.length > 0 ? `does not end field group ${open.at(-1)!.name}` : undefined;
}

class PageAudit implements Audit {
  readonly problems: string[] = [];
  readonly #pages: PageSpace;
  readonly #claimed: Uint8Array;

  constructor(pages: PageSpace) {
    this.#pages = pages;
    this.#claimed = new Uint8Array(pages.control.pageCount);
  }

  readEveryPage(): void {
    // The control page was checked when it was opened, and its copy in the pool may be older than the one in use.
    for (let page = 1; page < this.#claimed.length; page++) {
      try {
        this.#pages.read(page);
      } catch (error) {
        if (!(error instanceof StorageFailure)) throw error;
        this.#add(error.message);
      }
    }
  }

  claim(page: number, ...types: PageType[]): boolean {
    let problem: string | undefined;
    if (page >= this.#claimed.length) problem = "is past the end of the file";
    else if (this.#claimed[page]!++) problem = "is used twice";
    else if (!types.some((type) => type === this.#typeOf(page))) problem = "is of the wrong type";
    if (problem) this.report(`page ${page} ${problem}`);
    return problem === undefined;
  }

  reportUnclaimed(): void {
    for (const [page, claims] of this.#claimed.entries()) if (claims === 0) this.report(`page ${page} has no owner`);
  }

  report(problem: string): void {
    this.#add(`File ${this.#pages.cache.name} is damaged: ${problem}`);
  }

  #typeOf(page: number): number {
    return this.#pages.pool.bytes[this.#pages.read(page) + TYPE_AT]!;
  }

  #add(problem: string): void {
    if (this.problems.length < MOST_PROBLEMS) this.problems.push(problem);
    else this.problems[MOST_PROBLEMS] = `File ${this.#pages.cache.name} has more problems than these`;
  }
}
