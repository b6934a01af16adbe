import { expect, test } from "vitest";
import { checkFile } from "../../../storage/check/check-file.ts";
import { EXISTS, type FileTables } from "../../../storage/file/file-tables.ts";
import { keyOf } from "../../../storage/index/index-key.ts";
import { PAGE_HEADER_SIZE, PageType, TYPE_AT } from "../../../storage/pages/page.ts";
import { createFile, id, NAME, name, open } from "../support/files.ts";
import { MemoryVolume } from "../support/memory-volume.ts";

/** In a file with the three usual fields. */
const [PROCEDURES_ROOT, ID_ROOT] = [3, 11];

async function soundTables(): Promise<FileTables> {
  const records = Array.from({ length: 1100 }, (_, record) => (record < 3 ? [id(record)] : [name("FORD")]));
  return createFile(await open(new MemoryVolume(), 2), "CARS", records).tables;
}

const names = ({ dictionary }: FileTables) => dictionary.fields[NAME]!.indexes[0]!.entries;

/** The address of the first page of this type, for changing it. */
function firstOfType({ pages }: FileTables, type: PageType): number {
  let page = 1;
  while (pages.pool.bytes[pages.read(page) + TYPE_AT] !== type) page++;
  return pages.write(page);
}

test("a sound file has no problems", async () => {
  expect(checkFile(await soundTables())).toMatchObject({ records: 1100, problems: [] });
});

test.each<[string, (tables: FileTables) => unknown]>([
  ["record 5 is missing from the index of NAME under 'FORD'", (t) => names(t).remove(keyOf("text", "FORD"), 5)],
  ["the index of NAME has 1 entry that no record explains", (t) => names(t).add(keyOf("text", "SAAB"), 5)],
  ["record 5 is missing from the existence bitmap", (t) => t.existence.remove(EXISTS, 5)],
  ["the existence bitmap has 1 entry that no record explains", (t) => t.existence.add(EXISTS, 2000)],
  ["has no owner", (t) => t.pages.allocate(PageType.chain)],
  ["page 3 is used twice", (t) => t.pages.free(PROCEDURES_ROOT)],
  ["page 3 is of the wrong type", (t) => t.pages.reformat(PROCEDURES_ROOT, PageType.chain)],
  ["page 3 is an empty part of a tree", (t) => t.pages.reformat(PROCEDURES_ROOT, PageType.branch)],
  ["page 999 is past the end of the file", (t) => Object.assign(t.control, { firstFreePage: 999 })],
  ["miscounts its bitmap", (t) => t.pages.pool.bytes.writeUInt8(1, firstOfType(t, PageType.bitmap) + 8000)],
  ["cannot be read", (t) => t.pages.pool.bytes.writeUInt16LE(1, firstOfType(t, PageType.records) + 10)],
  ["and the record map disagree", (t) => t.control.nextRecord--],
  ["record 5 has a field of unknown code 9", (t) => t.records.put(5, Buffer.of(9, 1, 88))],
  ["record 5 has a large object that is missing", (t) => t.records.put(5, Buffer.of(2, 2, 0xfe, 1))],
  ["Table E has objects that no record refers to", (t) => t.values.objects.add(Buffer.from("STRAY"))],
  ["the list of free record numbers has 1 entry", (t) => t.vacancies.add(EXISTS, 5)],
  ["record 0 repeats ID", (t) => t.records.put(0, Buffer.concat([t.records.get(0), t.records.get(0)]))],
  ["its free pages are miscounted", (t) => t.control.freePages++],
  [
    "record 5 does not end field group TRIP",
    (t) => t.records.put(5, Buffer.of(t.dictionary.define({ name: "TRIP", attributes: ["GROUP"] }).code, 1, 0x31)),
  ],
  ["record 5 cannot be read", (t) => t.records.put(5, Buffer.of(0, 9))],
  [
    "page 11 has keys out of order",
    ({ pages }) => {
      const slots = pages.write(ID_ROOT) + PAGE_HEADER_SIZE;
      const [first, second] = [pages.pool.view.getUint32(slots), pages.pool.view.getUint32(slots + 4)];
      pages.pool.view.setUint32(slots, second);
      pages.pool.view.setUint32(slots + 4, first);
    },
  ],
])("the check finds: %s", async (problem, damage) => {
  const tables = await soundTables();
  damage(tables);
  expect(checkFile(tables).problems).toContainEqual(expect.stringMatching(`^File CARS is damaged: .*${problem}`));
});

test("a long list of problems is cut short", async () => {
  const tables = await soundTables();
  for (let record = 0; record < 100; record++) tables.existence.remove(EXISTS, record);
  expect(checkFile(tables).problems.slice(50)).toEqual(["File CARS has more problems than these"]);
});
