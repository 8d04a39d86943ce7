import type { DataFile } from "../../plan/logical.js";
import { warn } from "../../values/errors.js";
import { sameName, type Field } from "../../values/types.js";
import { firstRecordFields } from "./cells.js";
import { doubtAbout } from "./doubts.js";
import type { CsvOptions } from "./options.js";
import { type Records } from "../text/records.js";
import { readCsvRecords } from "./records.js";

/** An empty name becomes `_c` and its position, and a repeated one has its position added. */
function safeNames(header: readonly string[], nullValue: string): string[] {
  const uses = new Map<string, number>();
  for (const name of header) uses.set(name.toLowerCase(), (uses.get(name.toLowerCase()) ?? 0) + 1);
  return header.map((name, index) => {
    if (name === "" || name === nullValue) return `_c${index}`;
    return uses.get(name.toLowerCase()) === 1 ? name : name + index;
  });
}

async function firstRecords({ path, bytes }: DataFile, options: CsvOptions): Promise<Records | undefined> {
  for await (const records of readCsvRecords({ path, start: 0, end: bytes }, options)) {
    const { text, starts, ends } = records;
    if (starts.length > 0) return { ...records, text: Buffer.from(text), starts: starts.slice(), ends: ends.slice() };
  }
  return undefined;
}

/** The columns of the first record found, all as strings. */
export async function textColumns(files: readonly DataFile[], options: CsvOptions): Promise<Field[]> {
  let first: string[] | undefined;
  for (const file of files) {
    if (first && !options.header) break;
    const records = await firstRecords(file, options);
    const record = records && firstRecordFields(records, options);
    const doubt = !first && records && doubtAbout(records, options);
    if (doubt) warn(`${file.path} ${doubt}`);
    first ??= record;
    if (!record || sameName(record.join(), first?.join() ?? "")) continue;
    warn(
      `The header of ${file.path} differs from the first file's. Columns are matched by position, not by name. Read such files apart, and use unionByName().`,
    );
    break;
  }
  const names = safeNames(first?.map((name) => (options.header ? name : "")) ?? [], options.nullValue);
  return names.map((name) => ({ name, type: "string", nullable: true }));
}
