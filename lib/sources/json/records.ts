import type { FileSplit } from "../splits.js";
import type { TextOptions } from "../text/options.js";
import { readRecords, type Records } from "../text/records.js";
import { neverEnds } from "../text/lines.js";

/**
 * A record is a line, or with `multiLine` the whole file. The parser tells which are blank, since it knows of comments.
 */
export function readJsonRecords(split: FileSplit, options: TextOptions): AsyncIterable<Records> {
  return readRecords(split, { ...options, keepsBlankLines: true, multiLineEnds: neverEnds });
}
