import { briefly } from "../../../columns/loan.js";
import { rowsWhere } from "../../../columns/take.js";
import { XorShift } from "../../../columns/xorshift.js";
import type { Options } from "../../../plan/query.js";
import type { DataType, Field } from "../../../values/types.js";
import type { ReadCounters } from "../../format.js";
import type { FileSplit } from "../../splits.js";
import { toleranceOf, untilUnreadable } from "../../unreadable-files.js";
import { findCells } from "../cells.js";
import { warnOfOddRecords, startsWithTitle } from "../warnings.js";
import { firstRecords } from "../header.js";
import { hasLimits, requireWithinLimits } from "../limits.js";
import { csvOptions, type CsvOptions } from "../options.js";
import { readCsvRecords, type CsvRecords } from "../records.js";
import { onlyRows } from "../../text/records.js";
import { textClassifier } from "./readings.js";
import { ColumnTally, mergedType, type ColumnFindings } from "./tally.js";
import { sumOf } from "../../../values/sum.js";

// The option inferSchema. Each task finds the types of its own splits, and the driver merges them.

export interface CsvFindings {
  readonly columns: ColumnFindings[];
  /** For each byte, how many records start with it. */
  readonly lineStarts: number[];
  /** Whether a title or faulty quotes may have put values in the wrong columns. Each has a warning of its own. */
  readonly isMisaligned: boolean;
}

/** As in Spark, a ratio above this reads every record, and the sample has this seed. */
const GREATEST_SAMPLING_RATIO = 0.99;
const SAMPLING_SEED = 1;

const isSampled = ({ samplingRatio }: CsvOptions): boolean => samplingRatio <= GREATEST_SAMPLING_RATIO;

async function headerLine({ path, end }: FileSplit, options: CsvOptions): Promise<Buffer | undefined> {
  const records = options.header ? await firstRecords({ path, bytes: end }, options) : undefined;
  return records?.text.subarray(records.starts[0], records.ends[0]);
}

function isLine({ text, starts, ends }: CsvRecords, row: number, line: Buffer): boolean {
  const start = starts[row];
  return ends[row] - start === line.length && text[start] === line[0] && line.compare(text, start, ends[row]) === 0;
}

/** What one task finds. The header is left out wherever it is, since files that were joined end to end repeat it. */
export async function inferTypes(
  splits: readonly FileSplit[],
  fields: readonly Field[],
  given: Options,
  partitionId: number,
  counters: ReadCounters & { filesRead: number },
): Promise<CsvFindings> {
  // Malformed records are left for the scan to warn of.
  const options = { ...csvOptions(given, "read"), hasChosenMode: true };
  const classify = textClassifier(options);
  const tallies = fields.map(() => new ColumnTally(classify, options));
  const lineStarts = new Array<number>(256).fill(0);
  const random = isSampled(options) ? new XorShift(SAMPLING_SEED, partitionId) : undefined;
  let isMisaligned = false;

  function see(all: CsvRecords, header: Buffer | undefined): void {
    if (warnOfOddRecords(all, fields.length, options)) isMisaligned = true;
    if (all.offset === 0 && all.starts.length > 0 && startsWithTitle(all, options)) isMisaligned = true;
    for (const start of all.starts) lineStarts[all.text[start]]++;
    const isDrawn = (): boolean => !random || random.nextDouble() < options.samplingRatio;
    const rows = rowsWhere(all.starts.length, (row) => isDrawn() && !(header && isLine(all, row, header)));
    const records = onlyRows(all, rows);
    counters.bytesRead += records.text.length;
    counters.recordsRead += rows.length;
    const positions = tallies.flatMap(({ findings }, position) => (findings.isRealText ? [] : position));
    const { columns } = findCells(records, positions, false, options);
    positions.forEach((position, index) => tallies[position].add(columns[index], records));
  }

  async function* runsOf(split: FileSplit): AsyncIterable<[CsvRecords, Buffer | undefined]> {
    const header = await headerLine(split, options);
    for await (const records of readCsvRecords(split, options)) yield [records, header];
  }

  for (const split of splits) {
    if (split.start === 0) counters.filesRead++;
    for await (const [records, header] of untilUnreadable(runsOf(split), split.path, toleranceOf(given))) {
      if (hasLimits(options)) await requireWithinLimits(records, options);
      briefly(() => see(records, header));
    }
  }
  return { columns: tallies.map(({ findings }) => findings), lineStarts, isMisaligned };
}

function mergedColumn(parts: readonly ColumnFindings[], options: CsvOptions): ColumnFindings {
  const widest = (types: readonly DataType[]): DataType => types.reduce((a, b) => mergedType(a, b, options), "void");
  return {
    type: widest(parts.map(({ type }) => type)),
    numberType: widest(parts.map(({ numberType }) => numberType)),
    isRealText: parts.some(({ isRealText }) => isRealText),
    groups: parts.flatMap(({ groups }) => groups),
    losses: parts.reduce((earlier, { losses }) => ({ ...losses, ...earlier }), {}),
    symbols: [...new Set(parts.flatMap(({ symbols }) => [...symbols]))].join(""),
  };
}

export function mergedFindings(tasks: readonly CsvFindings[], columnCount: number, options: CsvOptions): CsvFindings {
  const partsOf = (index: number): ColumnFindings[] => tasks.map(({ columns }) => columns[index]);
  const linesStartingWith = (byte: number): number => sumOf(tasks, ({ lineStarts }) => lineStarts[byte]);
  return {
    columns: Array.from({ length: columnCount }, (_, index) => mergedColumn(partsOf(index), options)),
    lineStarts: Array.from({ length: 256 }, (_, byte) => linesStartingWith(byte)),
    isMisaligned: tasks.some(({ isMisaligned }) => isMisaligned),
  };
}

export function inferredFields(textFields: readonly Field[], { columns }: CsvFindings): Field[] {
  return textFields.map((field, index) => {
    const { type } = columns[index];
    return type === "void" ? field : { ...field, type };
  });
}
