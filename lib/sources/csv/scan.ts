import { buildVector } from "../../columns/build.js";
import { lent } from "../../columns/loan.js";
import { trueRows } from "../../columns/select.js";
import { takeValues } from "../../columns/take.js";
import type { Batch } from "../../columns/vector.js";
import { allOf } from "../../functions/call.js";
import { compileProjection } from "../../operators/evaluate.js";
import type { Batches } from "../../operators/operator.js";
import { idsOf, references } from "../../plan/expression.js";
import { pushedFilterText } from "../../plan/text/pushed-filters.js";
import { quotedName, type Field } from "../../values/types.js";
import type { ReadCounters, ScanRequest } from "../format.js";
import type { FileSplit } from "../splits.js";
import { findCells } from "./cells.js";
import { convertColumn } from "./convert.js";
import { doubtOddRecords } from "./doubts.js";
import { csvOptions, type CsvOptions } from "./options.js";
import { recordText, typeAdvice, withoutMalformed, type Records } from "../text/records.js";
import { readCsvRecords } from "./records.js";

/** The batch, and what is wrong with each malformed row. As in Spark, only the columns asked for are checked. */
function parseRecords(
  records: Records,
  all: readonly Field[],
  wanted: readonly Field[],
  options: CsvOptions,
): { batch: Batch; problems: Map<number, string> } {
  const isInFile = ({ name }: Field): boolean => name !== options.corruptRecordColumn;
  const inFile = all.filter(isInFile).map(({ name }) => name);
  const read = wanted.filter(isInFile);
  const readsAll = read.length === inFile.length;
  const { columns: cells, fieldCounts } = findCells(
    records,
    read.map(({ name }) => inFile.indexOf(name)),
    readsAll,
    options,
  );
  const { length } = fieldCounts;
  const problems = new Map<number, string>();
  for (let row = 0; readsAll && row < length; row++) {
    if (fieldCounts[row] !== inFile.length)
      problems.set(row, `it has ${fieldCounts[row]} fields, not ${inFile.length}`);
  }
  const columns = read.map(({ name, type }, index) =>
    convertColumn(cells[index], type, options, (row, text) => {
      if (!problems.has(row))
        problems.set(
          row,
          `'${text.slice(0, 80)}' in column \`${name}\` is not of the type ${quotedName(type)}${typeAdvice(type)}`,
        );
    }),
  );
  const corruptAt = wanted.findIndex((field) => !isInFile(field));
  if (corruptAt >= 0) {
    columns.splice(
      corruptAt,
      0,
      buildVector("string", length, (row) => (problems.has(row) ? recordText(records, row) : null)),
    );
  }
  return { batch: { length, columns }, problems };
}

/** Filter pushdown: parses only the columns that the pushed filters test, and drops the records that fail them. */
function pushedFilter(
  { fields, wanted: output, filters }: ScanRequest,
  options: CsvOptions,
): (records: Records) => Records {
  const pushed = filters.filter((filter) => pushedFilterText(filter) !== undefined);
  const testedIds = idsOf(references(pushed));
  const tested = output.filter(({ id }) => testedIds.has(id));
  const savesWork = tested.length > 0 && tested.length < output.length;
  if (!savesWork || tested.some(({ name }) => name === options.corruptRecordColumn)) return (records) => records;
  const test = compileProjection([allOf(pushed)], tested, 0);
  return (records) => {
    const kept = trueRows(test(parseRecords(records, fields, tested, options).batch).columns[0]);
    return { ...records, starts: takeValues(records.starts, kept), ends: takeValues(records.ends, kept) };
  };
}

/** Reads one split. */
export async function* scanCsv(request: ScanRequest, split: FileSplit, counters: ReadCounters): Batches {
  const given = csvOptions(request.options, "read");
  const inFile = request.fields.filter(({ name }) => name !== given.corruptRecordColumn).length;
  const options = { ...given, hasChosenMode: given.hasChosenMode || inFile < request.fields.length };
  const passing = pushedFilter(request, options);
  let expectsHeader = options.header && split.start === 0;
  for await (const read of readCsvRecords(split, options)) {
    const all = expectsHeader ? { ...read, starts: read.starts.subarray(1), ends: read.ends.subarray(1) } : read;
    expectsHeader &&= read.starts.length === 0;
    counters.bytesRead += all.text.length;
    counters.recordsRead += all.starts.length;
    const parsed = lent(() => {
      doubtOddRecords(all, inFile, options);
      const records = passing(all);
      return { records, ...parseRecords(records, request.fields, request.wanted, options) };
    });
    for (const { records, batch, problems } of parsed) yield await withoutMalformed(batch, problems, records, options);
  }
}
