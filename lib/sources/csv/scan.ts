import { buildVector } from "../../columns/build.js";
import { rowsWhere, takeBatch, trueRows } from "../../columns/take.js";
import type { Batch } from "../../columns/vector.js";
import { allOf } from "../../functions/call.js";
import { compileProjection } from "../../operators/evaluate.js";
import type { Batches } from "../../operators/operator.js";
import { idsOf, references } from "../../plan/expression.js";
import type { Physical } from "../../plan/physical.js";
import { pushedFilterText } from "../../plan/text/pushed-filters.js";
import { SparkError } from "../../values/errors.js";
import { quotedName, type Field } from "../../values/types.js";
import type { FileSplit } from "../splits.js";
import { lineNumberAt } from "./bytes.js";
import { findCells } from "./cells.js";
import { convertColumn } from "./convert.js";
import { csvOptions, type CsvOptions } from "./options.js";
import { readRecords, type Records } from "./records.js";

export interface ReadCounters {
  bytesRead: number;
  recordsRead: number;
}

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
        problems.set(row, `'${text.slice(0, 80)}' in column \`${name}\` is not of the type ${quotedName(type)}`);
    }),
  );
  const corruptAt = wanted.findIndex((field) => !isInFile(field));
  if (corruptAt >= 0) {
    const recordText = (row: number): string => records.text.toString("utf8", records.starts[row], records.ends[row]);
    columns.splice(
      corruptAt,
      0,
      buildVector("string", length, (row) => (problems.has(row) ? recordText(row) : null)),
    );
  }
  return { batch: { length, columns }, problems };
}

/** Filter pushdown: parses only the columns that the pushed filters test, and drops the records that fail them. */
function pushedFilter(
  { table, output, filters }: Physical<"FileScan">,
  options: CsvOptions,
): (records: Records) => Records {
  const pushed = filters.filter((filter) => pushedFilterText(filter) !== undefined);
  const testedIds = idsOf(references(pushed));
  const tested = output.filter(({ id }) => testedIds.has(id));
  const savesWork = tested.length > 0 && tested.length < output.length;
  if (!savesWork || tested.some(({ name }) => name === options.corruptRecordColumn)) return (records) => records;
  const test = compileProjection([allOf(pushed)], tested, 0);
  return (records) => {
    const kept = Array.from(trueRows(test(parseRecords(records, table.fields, tested, options).batch).columns[0]));
    return { ...records, starts: kept.map((row) => records.starts[row]), ends: kept.map((row) => records.ends[row]) };
  };
}

/** Reads one split. */
export async function* scanCsv(scan: Physical<"FileScan">, split: FileSplit, counters: ReadCounters): Batches {
  const { table, output } = scan;
  const options = csvOptions(table.source.options, "read");
  const passing = pushedFilter(scan, options);
  let expectsHeader = options.header && split.start === 0;
  for await (const all of readRecords(split, options)) {
    if (expectsHeader && all.starts.length > 0) {
      all.starts.shift();
      all.ends.shift();
      expectsHeader = false;
    }
    counters.bytesRead += all.text.length;
    counters.recordsRead += all.starts.length;
    const records = passing(all);
    const { batch, problems } = parseRecords(records, table.fields, output, options);
    if (problems.size > 0 && options.mode === "FAILFAST") {
      const row = [...problems.keys()].reduce((a, b) => Math.min(a, b));
      const line = await lineNumberAt(split.path, records.offset + records.starts[row], options);
      throw new SparkError(
        "FAILED_READ_FILE.NO_HINT",
        `${split.path}, line ${line}, is malformed: ${problems.get(row)}. ` +
          'Correct the file or the schema, or set the option mode to "PERMISSIVE" to get NULL instead.',
      );
    }
    const drops = problems.size > 0 && options.mode === "DROPMALFORMED";
    yield drops
      ? takeBatch(
          batch,
          rowsWhere(batch.length, (row) => !problems.has(row)),
        )
      : batch;
  }
}
