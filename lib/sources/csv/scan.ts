import { buildVector } from "../../columns/build.js";
import { lent } from "../../columns/loan.js";
import { trueRows } from "../../columns/select.js";
import { rowsWhere } from "../../columns/take.js";
import type { Batch } from "../../columns/vector.js";
import { allOf } from "../../functions/call.js";
import { compileProjection } from "../../operators/evaluate.js";
import type { Batches } from "../../operators/operator.js";
import { idsOf, references, type Attribute, type Expression } from "../../plan/expression.js";
import { pushedFilterText } from "../../plan/text/pushed-filters.js";
import type { Field } from "../../values/types.js";
import { quotedName } from "../../values/type-traits.js";
import type { ReadCounters, ScanRequest } from "../format.js";
import type { FileSplit } from "../splits.js";
import { onlyRows, recordText, typeAdvice, warnOfRecord, withoutMalformed } from "../text/records.js";
import { findCells } from "./cells.js";
import { convertColumn } from "./convert.js";
import { warnOfOddRecords } from "./warnings.js";
import { checkHeader } from "./header.js";
import { hasLimits, requireWithinLimits } from "./limits.js";
import { csvOptions, type CsvOptions } from "./options.js";
import { readCsvRecords, withoutFirst, type CsvRecords } from "./records.js";

// A CSV scan works on a run of records at a time, in three steps. records.ts finds where each record starts and ends,
// cells.ts finds the wanted fields in each record, and convert.ts turns each column's fields into a vector. With a
// pushed filter, the last two steps run first for the tested columns alone, and then for the records that pass.

interface ParsedRecords {
  readonly batch: Batch;
  /** What is wrong with each malformed row. */
  readonly problems: Map<number, string>;
  /** For each column that was read from the file, the rows whose text is not of its type. */
  readonly badValues: Set<number>[];
}

/** As in Spark, only the values of the columns asked for are checked. */
function parseRecords(
  records: CsvRecords,
  inFile: readonly string[],
  wanted: readonly Field[],
  options: CsvOptions,
): ParsedRecords {
  const read = wanted.filter(({ name }) => name !== options.corruptRecordColumn);
  const countsFields = read.length === inFile.length || !options.prunesColumns;
  const positions = read.map(({ name }) => inFile.indexOf(name));
  const { columns: cells, fieldCounts } = findCells(records, positions, countsFields, options);
  const { length } = fieldCounts;
  const problems = new Map<number, string>();
  for (let row = 0; countsFields && row < length; row++) {
    if (fieldCounts[row] !== inFile.length)
      problems.set(row, `it has ${fieldCounts[row]} fields, not ${inFile.length}`);
  }
  const badValues = read.map(() => new Set<number>());
  const columns = read.map(({ name, type }, index) => {
    function onMalformed(row: number, text: string): void {
      badValues[index].add(row);
      const problem = `'${text.slice(0, 80)}' in column \`${name}\` is not of the type ${quotedName(type)}`;
      if (!problems.has(row)) problems.set(row, problem + typeAdvice(type));
    }
    function onDecimalComma(row: number, text: string): void {
      const problem = `the comma of '${text.slice(0, 80)}' in column \`${name}\` is dropped, as in Spark.`;
      warnOfRecord(records, row, "decimal comma", `${problem} If it is a decimal mark, set option("locale", "de").`);
    }
    return convertColumn(cells[index], type, options, onMalformed, onDecimalComma);
  });
  const corruptAt = wanted.findIndex(({ name }) => name === options.corruptRecordColumn);
  if (corruptAt >= 0) {
    const corrupt = buildVector("string", length, (row) => (problems.has(row) ? recordText(records, row) : null));
    columns.splice(corruptAt, 0, corrupt);
  }
  return { batch: { length, columns }, problems, badValues };
}

/**
 * A filter cannot judge a value that is not of its type. As in Spark, such a row is kept, to be dealt with as the mode
 * says, unless another filter rules it out.
 */
function rowsNotRuledOut(
  { batch, badValues }: ParsedRecords,
  filters: readonly Expression[],
  tested: readonly Attribute[],
): Int32Array {
  const results = compileProjection(filters, tested, 0)(batch).columns;
  const allowed = filters.map((filter, index) => {
    const ids = idsOf(references([filter]));
    const lastTested = tested.findLastIndex(({ id }) => ids.has(id));
    return new Set([...trueRows(results[index]), ...badValues[lastTested]]);
  });
  return rowsWhere(batch.length, (row) => allowed.every((rows) => rows.has(row)));
}

/** Filter pushdown: parses only the columns that the pushed filters test, and drops the records that fail them. */
function pushedFilter(
  { wanted, filters }: ScanRequest,
  inFile: readonly string[],
  options: CsvOptions,
): (records: CsvRecords) => CsvRecords {
  const pushed = options.pushesFilters ? filters.filter((filter) => pushedFilterText(filter) !== undefined) : [];
  const testedIds = idsOf(references(pushed));
  const tested = wanted.filter(({ id }) => testedIds.has(id));
  // Even where it saves no work, pushing down keeps FAILFAST from stopping at a record that the filters rule out.
  const hasEffect = tested.length > 0 && (tested.length < wanted.length || options.mode === "FAILFAST");
  if (!hasEffect || tested.some(({ name }) => name === options.corruptRecordColumn)) return (records) => records;
  const test = compileProjection([allOf(pushed)], tested, 0);
  return (records) => {
    const parsed = parseRecords(records, inFile, tested, options);
    const kept = parsed.badValues.some(({ size }) => size > 0)
      ? rowsNotRuledOut(parsed, pushed, tested)
      : trueRows(test(parsed.batch).columns[0]);
    return onlyRows(records, kept);
  };
}

/** Reads one split. */
export async function* scanCsv(request: ScanRequest, split: FileSplit, counters: ReadCounters): Batches {
  const given = csvOptions(request.options, "read");
  const inFile = request.fields.map(({ name }) => name).filter((name) => name !== given.corruptRecordColumn);
  const options = { ...given, hasChosenMode: given.hasChosenMode || inFile.length < request.fields.length };
  const passing = pushedFilter(request, inFile, options);
  // A count need not look inside the records, and Spark does not.
  const checksLimits = hasLimits(options) && (request.wanted.length > 0 || !options.prunesColumns);
  let expectsHeader = options.header && split.start === 0;
  for await (const read of readCsvRecords(split, options)) {
    if (checksLimits) await requireWithinLimits(read, options);
    let all = read;
    if (expectsHeader && read.starts.length > 0) {
      checkHeader(read, inFile, request, options);
      all = withoutFirst(read);
      expectsHeader = false;
    }
    counters.bytesRead += all.text.length;
    counters.recordsRead += all.starts.length;
    const parsed = lent(() => {
      warnOfOddRecords(all, inFile.length, options);
      const records = passing(all);
      return { records, ...parseRecords(records, inFile, request.wanted, options) };
    });
    for (const { records, batch, problems } of parsed) yield await withoutMalformed(batch, problems, records, options);
  }
}
