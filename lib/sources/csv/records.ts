import type { FileSplit } from "../splits.js";
import type { EndFinder } from "../text/lines.js";
import { readRecords, type Records } from "../text/records.js";
import { FieldReader } from "./fields.js";
import type { CsvOptions } from "./options.js";

/** A line end inside quotes does not end the record. */
function multiLineEnds(text: Buffer, lineEnd: EndFinder, options: CsvOptions): EndFinder {
  const fields = new FieldReader(text, options);

  return (start) => {
    if (text[start] === options.comment) return lineEnd(start);
    let stop = start;
    for (let at = start; at >= 0; at = fields.after(stop, text.length)) stop = fields.read(at, text.length);
    return stop < text.length ? stop : -1;
  };
}

export function readCsvRecords(split: FileSplit, options: CsvOptions): AsyncIterable<Records> {
  return readRecords(split, { ...options, multiLineEnds: (text, lineEnd) => multiLineEnds(text, lineEnd, options) });
}
