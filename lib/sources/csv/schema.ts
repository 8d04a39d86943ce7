import { valueReader } from "../../columns/vector.js";
import { tightestCommonType } from "../../functions/coercion.js";
import type { Batches } from "../../operators/operator.js";
import type { DataFile } from "../../plan/logical.js";
import { compileDatePattern } from "../../values/date-pattern.js";
import { warn } from "../../values/errors.js";
import { sameName, type DataType, type Field } from "../../values/types.js";
import { fieldParser } from "../text/field-parser.js";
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
    if (records.starts.length > 0) return records;
  }
  return undefined;
}

/** Only this many headers are compared, so that a folder of thousands of files still opens quickly. */
const HEADERS_COMPARED = 100;

/** The columns of the first record found, all as strings. */
export async function textColumns(files: readonly DataFile[], options: CsvOptions): Promise<Field[]> {
  let first: string[] | undefined;
  for (const [index, file] of files.entries()) {
    if (first && (!options.header || index >= HEADERS_COMPARED)) break;
    const records = await firstRecords(file, options);
    const record = records && firstRecordFields(records, options);
    const doubt = !first && records && doubtAbout(records, options);
    if (doubt) warn(`${file.path} ${doubt}`);
    first ??= record;
    if (!record || sameName(record.join(), first?.join() ?? "")) continue;
    warn(`The header of ${file.path} differs from the first file's. Columns are matched by position, not by name.`);
    break;
  }
  const names = safeNames(first?.map((name) => (options.header ? name : "")) ?? [], options.nullValue);
  return names.map((name) => ({ name, type: "string", nullable: true }));
}

export const mergeInferred = (a: DataType, b: DataType): DataType => tightestCommonType(a, b, "ansi") ?? "string";

const CANDIDATES: readonly DataType[] = ["int", "long", "double", "date", "timestamp", "boolean"];

/** The narrowest type of each column of a text scan. It is "void" where every value is null. */
export async function inferTypes(batches: Batches, fields: readonly Field[], options: CsvOptions): Promise<DataType[]> {
  const strict = { ...options, datePattern: options.datePattern ?? compileDatePattern("yyyy-MM-dd") };
  const parsers = CANDIDATES.map((type) => fieldParser(type, strict));
  const typeOf = (text: string): DataType => {
    const type = CANDIDATES[parsers.findIndex((parse) => parse(text) !== null)] ?? "string";
    // Spark would use DECIMAL for a whole number too long for BIGINT. A double would lose its last digits.
    return type === "double" && /^[+-]?\d+$/.test(text) ? "string" : type;
  };
  const types = fields.map((): DataType => "void");
  for await (const { columns, length } of batches) {
    const readers = columns.map(valueReader);
    const repeatsHeader = (row: number): boolean =>
      options.header && readers.every((read, index) => read(row) === fields[index].name);
    readers.forEach((read, index) => {
      const seen = new Set<unknown>([null, ""]);
      for (let row = 0; row < length && types[index] !== "string"; row++) {
        const text = read(row);
        if (seen.has(text) || repeatsHeader(row)) continue;
        seen.add(text);
        types[index] = mergeInferred(types[index], typeOf(text as string));
      }
    });
  }
  return types;
}
