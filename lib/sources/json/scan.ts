import { vectorOf } from "../../columns/build.js";
import { concat } from "../../columns/concat.js";
import { lent } from "../../columns/loan.js";
import { compactBatch, takeBatch } from "../../columns/take.js";
import type { Batch } from "../../columns/vector.js";
import type { Batches } from "../../operators/operator.js";
import type { Field, Value } from "../../values/types.js";
import { quotedName } from "../../values/type-traits.js";
import type { ReadCounters, ScanRequest } from "../format.js";
import type { FileSplit } from "../splits.js";
import { onlyRows, warnOfRecord, recordText, typeAdvice, withoutMalformed, type Records } from "../text/records.js";
import { converterTo, PartialValue } from "../../values/json/convert.js";
import type { JsonOptions } from "./options.js";
import { isObject, JsonSyntaxError, parseRecord, type Json, type JsonObject } from "../../values/json/parse.js";
import { itemsOfOnlyArray, readObjects, suitsKernels } from "./kernel-reader.js";
import { readJsonRecords } from "./records.js";

/** The rows of one record, and what is wrong with it if it is malformed. */
interface RecordRows {
  readonly rows: readonly Value[][];
  readonly problem?: string;
}

/** A record is an object, which gives one row, or an array of objects, which gives one for each. */
function rowMaker(wanted: readonly Field[], options: JsonOptions): (record: Json | JsonSyntaxError) => RecordRows {
  const converters = wanted.map(({ type }) => converterTo(type, options));
  const positions = new Map(wanted.map(({ name }, position) => [name, position]));
  positions.delete(options.corruptRecordColumn);
  const nulls = (): Value[] => wanted.map(() => null);
  const lineAdvice = options.multiLine ? "" : " (for records of several lines, see the option multiLine)";

  function rowsOf(objects: readonly JsonObject[]): RecordRows {
    let problem: string | undefined;
    const rows = objects.map(({ names, values }) => {
      const row = nulls();
      for (let member = 0; member < names.length; member++) {
        const position = positions.get(names[member]);
        if (position === undefined) continue;
        const value = converters[position](values[member]);
        const { name, type } = wanted[position];
        if (value !== undefined) row[position] = value instanceof PartialValue ? value.value : value;
        if (value === undefined || value instanceof PartialValue)
          problem ??= `the value of \`${name}\` is not of the type ${quotedName(type)}${typeAdvice(type)}`;
      }
      return row;
    });
    return { rows, problem };
  }

  return (record) => {
    if (record instanceof JsonSyntaxError) return { rows: [nulls()], problem: record.message + lineAdvice };
    if (isObject(record)) return rowsOf([record]);
    const items = typeof record === "object" && record?.kind === "array" ? record.items : undefined;
    if (!items?.every(isObject))
      return { rows: [nulls()], problem: `it is not an object, or an array of objects${lineAdvice}` };
    const found = rowsOf(items);
    return found.problem && !options.keepsPartialResults ? { ...found, rows: [nulls()] } : found;
  };
}

export interface ParsedRecords {
  readonly batch: Batch;
  /** What is wrong with each malformed row. */
  readonly problems: ReadonlyMap<number, string>;
  /** The record that each row comes from. It may be left empty if no row is malformed. */
  readonly recordOfRow: readonly number[];
}

/** Parses the records one at a time, by all of Spark's rules. */
export function parseEach(records: Records, wanted: readonly Field[], options: JsonOptions): ParsedRecords {
  const rowsOf = rowMaker(wanted, options);
  const advice = options.multiLine
    ? "If each line is a record, leave out the option multiLine."
    : "Put each record on a line of its own.";
  const corruptAt = wanted.findIndex(({ name }) => name === options.corruptRecordColumn);
  const columns = wanted.map((): Value[] => []);
  const problems = new Map<number, string>();
  const recordOfRow: number[] = [];
  for (let record = 0; record < records.starts.length; record++) {
    const text = recordText(records, record);
    const parsed = parseRecord(text, options, () =>
      warnOfRecord(records, record, "trailing", `what follows its first value is ignored. ${advice}`),
    );
    if (parsed === undefined) continue;
    const { rows, problem } = rowsOf(parsed);
    for (const row of rows) {
      if (problem) problems.set(recordOfRow.length, problem);
      if (problem && corruptAt >= 0) row[corruptAt] = text;
      for (let index = 0; index < row.length; index++) columns[index].push(row[index]);
      recordOfRow.push(record);
    }
  }
  const vectors = wanted.map(({ type }, index) => vectorOf(type, columns[index]));
  return { batch: { length: recordOfRow.length, columns: vectors }, problems, recordOfRow };
}

/** Puts the rows that were parsed from the `unusual` records in place of those records' rows in `usual`. */
function merged(usual: Batch, unusual: Int32Array, parsed: ParsedRecords): ParsedRecords {
  const picks: number[] = [];
  const recordOfRow: number[] = [];
  const problems = new Map<number, string>();
  for (let record = 0, nextUnusual = 0, parsedRow = 0; record < usual.length; record++) {
    if (record !== unusual[nextUnusual]) {
      picks.push(record);
      recordOfRow.push(record);
      continue;
    }
    // A blank record has no rows, and an array may have many.
    for (; parsed.recordOfRow[parsedRow] === nextUnusual; parsedRow++) {
      const problem = parsed.problems.get(parsedRow);
      if (problem) problems.set(picks.length, problem);
      picks.push(usual.length + parsedRow);
      recordOfRow.push(record);
    }
    nextUnusual++;
  }
  const columns = usual.columns.map((column, index) => concat([column, parsed.batch.columns[index]]));
  const both = { length: usual.length + parsed.batch.length, columns };
  return { batch: compactBatch(takeBatch(both, Int32Array.from(picks))), problems, recordOfRow };
}

/** Gives what `parseEach` gives. The kernels read the usual records, and leave it only the others. */
export function parseRecords(records: Records, wanted: readonly Field[], options: JsonOptions): ParsedRecords {
  // Under the legacy policies a date can be an error, and the first such date in the file must be the one reported.
  if (options.legacyShapes || !suitsKernels(records, options)) return parseEach(records, wanted, options);
  const items = itemsOfOnlyArray(records, options);
  const { batch, unusual } = readObjects(items ?? records, wanted, options);
  if (unusual.length === 0) return { batch, problems: new Map(), recordOfRow: [] };
  if (items) return parseEach(records, wanted, options);
  return merged(batch, unusual, parseEach(onlyRows(records, unusual), wanted, options));
}

/**
 * Every line is checked whole, whichever columns are wanted. That, and the names on each line, make JSON slow to scan.
 */
export async function* scanJson(
  { fields, wanted }: ScanRequest,
  given: JsonOptions,
  split: FileSplit,
  counters: ReadCounters,
): Batches {
  const hasCorruptColumn = fields.some(({ name }) => name === given.corruptRecordColumn);
  const options = { ...given, hasChosenMode: given.hasChosenMode || hasCorruptColumn };
  // This refuses a type that JSON cannot be read as, even in a file that has no value of it.
  for (const { type } of wanted) converterTo(type, options);
  for await (const records of readJsonRecords(split, options)) {
    for (const { batch, problems, recordOfRow } of lent(() => parseRecords(records, wanted, options))) {
      counters.bytesRead += records.text.length;
      counters.recordsRead += batch.length;
      yield await withoutMalformed(batch, problems, records, options, (row) => recordOfRow[row]);
    }
  }
}
