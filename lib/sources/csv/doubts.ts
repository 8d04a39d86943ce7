import { isUtf8 } from "node:buffer";
import { findCells, firstRecordFields } from "./cells.js";
import type { CsvOptions } from "./options.js";
import type { Records } from "../text/records.js";

const OTHER_SEPARATORS = [";", "\t", "|", ","];
const QUOTE = '"'.charCodeAt(0);

/**
 * Spark reads some common kinds of file wrongly and says nothing. We give the same rows, but look at the start of the
 * file for the signs, and name the cause and the option.
 */
export function doubtAbout(records: Records, options: CsvOptions): string | undefined {
  const lines = records.starts.map((start, row) => records.text.toString("utf8", start, records.ends[row]));
  const first = firstRecordFields(records, options);
  if (!isUtf8(records.text))
    return 'is not UTF-8. If it comes from a spreadsheet, try option("encoding", "windows-1252").';

  const separator = OTHER_SEPARATORS.find(
    (other) => other !== options.separator && lines.every((line) => line.includes(other)),
  );
  if (first.length === 1 && separator) return `reads as one column. Try option("sep", ${JSON.stringify(separator)}).`;

  if (options.quote === QUOTE) {
    const leavesQuoteOpen = (line: string): boolean => line.replaceAll('\\"', "").split('"').length % 2 === 0;
    if (!options.multiLine && lines.some(leavesQuoteOpen)) {
      return 'has a line that leaves a quote open. If values hold line breaks, set option("multiLine", true).';
    }
    if (options.escape !== QUOTE && lines.some((line) => /[\p{L}\d]""|""[\p{L}\d]/u.test(line))) {
      return `has doubled quotes, as spreadsheets write them. Set option("escape", '"').`;
    }
  }

  const longer = findCells(records, [], true, options).fieldCounts.filter((count) => count > first.length).length;
  const unnamed = options.header ? first.filter((name) => name === "").length : 0;
  if (longer * 2 <= lines.length - 1 && unnamed * 2 <= first.length) return undefined;
  return (
    "has a first line that does not fit the rest, and fields beyond it are dropped. " +
    'If it is a title, delete it, or skip it by its first character with option("comment", ...).'
  );
}
