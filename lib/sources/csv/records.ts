import { rowsWhere } from "../../columns/take.js";
import type { FileSplit } from "../splits.js";
import { CR, LF } from "../text/bytes.js";
import type { EndFinder } from "../text/lines.js";
import { onlyRows, readRecords, type Records } from "../text/records.js";
import { FieldReader, SPACE, type CsvText } from "../../functions/csv/fields.js";
import type { CsvOptions } from "./options.js";

export type CsvRecords = Records & Pick<CsvText, "fileLineEnd">;

/** A line end inside quotes does not end the record. */
function multiLineEnds(text: Buffer, lineEnd: EndFinder, options: CsvOptions): EndFinder {
  const fields = new FieldReader({ text }, options);

  return (start) => {
    if (text[start] === options.comment) return lineEnd(start);
    let stop = start;
    for (let at = start; at >= 0; at = fields.after(stop, text.length)) stop = fields.read(at, text.length);
    return stop < text.length ? stop : -1;
  };
}

function firstLineEnd(text: Buffer): CsvText["fileLineEnd"] {
  const at = text.findIndex((byte) => byte === LF || byte === CR);
  if (at < 0) return undefined;
  if (text[at] === LF) return "\n";
  return text[at + 1] === LF ? "\r\n" : "\r";
}

/** With multiLine, Spark takes a line of spaces for a record, unless it is told to trim them away. */
function isRecord({ text, starts, ends }: Records, row: number, options: CsvOptions): boolean {
  const first = text[starts[row]];
  if (starts[row] === ends[row] || first === options.comment) return false;
  if (!options.trimsLeading || first > SPACE) return true;
  const line = text.subarray(starts[row], ends[row]);
  return line.some((byte) => byte > SPACE) || line.includes(options.separator);
}

async function* multiLineRecords(split: FileSplit, options: CsvOptions): AsyncIterable<CsvRecords> {
  const runs = readRecords(split, {
    ...options,
    keepsBlankLines: true,
    multiLineEnds: (text, lineEnd) => multiLineEnds(text, lineEnd, options),
  });
  let fileLineEnd: CsvText["fileLineEnd"];
  for await (const lines of runs) {
    // As in Spark, the first line end of a file is taken for the kind that the whole file has.
    if (options.lineSeparator === undefined) fileLineEnd ??= firstLineEnd(lines.text);
    const rows = rowsWhere(lines.starts.length, (row) => isRecord(lines, row, options));
    yield { ...onlyRows(lines, rows), fileLineEnd };
  }
}

export function readCsvRecords(split: FileSplit, options: CsvOptions): AsyncIterable<CsvRecords> {
  return options.multiLine ? multiLineRecords(split, options) : readRecords(split, options);
}

export function withoutFirst(records: CsvRecords): CsvRecords {
  return { ...records, starts: records.starts.subarray(1), ends: records.ends.subarray(1) };
}
