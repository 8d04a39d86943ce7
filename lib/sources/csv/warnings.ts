import { addressOf, intsFrom, kernels } from "../../columns/kernels.js";
import { warnOfRecord, NULL_INSTEAD, type Records } from "../text/records.js";
import { findCells, firstRecordFields } from "./cells.js";
import type { CsvOptions } from "./options.js";
import type { CsvRecords } from "./records.js";

// Spark reads some common kinds of file wrongly and says nothing. We give the same rows, but look for the signs, and
// name the cause and the option.

const OTHER_SEPARATORS = [";", "\t", "|", ","];

/**
 * Whether a file seems to start with a title: its first record has fewer fields than most others, or is a header in
 * which half of the names are empty.
 */
export function startsWithTitle(records: CsvRecords, options: CsvOptions): boolean {
  const first = firstRecordFields(records, options);
  const longer = findCells(records, [], true, options).fieldCounts.filter((count) => count > first.length).length;
  const unnamed = options.header ? first.filter((name) => name === "").length : 0;
  return longer * 2 > records.starts.length - 1 || unnamed * 2 >= first.length;
}

/**
 * Looks in a file's first records for a wrong separator, a title or padded names. The warning that it gives follows the
 * file's path.
 */
export function layoutWarning(records: CsvRecords, options: CsvOptions): string | undefined {
  const lines = Array.from(records.starts, (start, row) => records.text.toString("utf8", start, records.ends[row]));
  const first = firstRecordFields(records, options);
  const separator = OTHER_SEPARATORS.find(
    (other) => other !== options.separator && lines.filter((line) => line.includes(other)).length * 2 > lines.length,
  );
  if (first.length === 1 && separator) return `reads as one column. Try option("sep", ${JSON.stringify(separator)}).`;

  if (startsWithTitle(records, options))
    return (
      "has a first line that does not fit the rest. " +
      'If it is a title, delete it, or skip it by its first character with option("comment", ...).'
    );
  const padded = options.header ? first.find((name) => name !== name.trim()) : undefined;
  return (
    padded &&
    `has spaces around the name ${JSON.stringify(padded)}. To drop them, set the options ignoreLeadingWhiteSpace and ignoreTrailingWhiteSpace.`
  );
}

/** The faults in quoting, by the negative code that kernels/csv.ts gives in place of a count of fields. */
const QUOTE_PROBLEMS: Readonly<Record<number, string>> = {
  [-1]: 'it leaves a quote open. If values hold line breaks, set option("multiLine", true).',
  [-2]: `it has doubled quotes, as spreadsheets write them. Set option("escape", '"').`,
};

/**
 * Warns of the first record with faulty quotes or the wrong number of fields, and says whether there is one. It looks
 * at whole records, since a fault in a column that is not read can still shift or add rows.
 */
export function warnOfOddRecords(records: Records, columns: number, options: CsvOptions): boolean {
  const { text, starts, ends } = records;
  const { separator, quote, escape, hasChosenMode } = options;
  if (Buffer.byteLength(separator) !== 1) return false;
  const [row, fields] = intsFrom(2, (found) => {
    const [bytes, from, to] = [text, starts, ends].map(addressOf);
    const expected = hasChosenMode ? 0 : columns;
    return kernels.findOddRecord(
      bytes,
      from,
      to,
      starts.length,
      separator.charCodeAt(0),
      quote,
      escape,
      expected,
      found,
    );
  });
  if (row < 0) return false;
  if (fields < 0) warnOfRecord(records, row, `quotes ${fields}`, QUOTE_PROBLEMS[fields]);
  else warnOfRecord(records, row, "malformed", `it has ${fields} fields, not ${columns}. ${NULL_INSTEAD}`);
  return true;
}
