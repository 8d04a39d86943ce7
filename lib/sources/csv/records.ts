import { SparkError } from "../../values/errors.js";
import type { FileSplit } from "../splits.js";
import { isSplittable, lineNumberAt, textBytes } from "./bytes.js";
import { FieldReader } from "./fields.js";
import type { CsvOptions } from "./options.js";

const LF = 10;
const CR = 13;
const MAX_RECORD_BYTES = 64 * 2 ** 20;

/** A run of whole records. Blank lines and comments are left out. */
export interface Records {
  readonly text: Buffer;
  /** Where `text` starts in the file. */
  readonly offset: number;
  /** Each record is `text[starts[i]..ends[i]]`, without its line end. */
  readonly starts: number[];
  readonly ends: number[];
}

/** Gives where the record that starts at a position ends, or -1 if the text ends first. */
type EndFinder = (start: number) => number;

function lineEnds(text: Buffer): EndFinder {
  let [nextLf, nextCr] = [text.indexOf(LF), text.indexOf(CR)];
  return (start) => {
    if (nextLf >= 0 && nextLf < start) nextLf = text.indexOf(LF, start);
    if (nextCr >= 0 && nextCr < start) nextCr = text.indexOf(CR, start);
    return nextCr < 0 || (nextLf >= 0 && nextLf < nextCr) ? nextLf : nextCr;
  };
}

function multiLineEnds(text: Buffer, options: CsvOptions): EndFinder {
  const fields = new FieldReader(text, options);
  const lineEnd = lineEnds(text);
  return (start) => {
    if (text[start] === options.comment) return lineEnd(start);
    let stop = start;
    for (let at = start; at >= 0; at = fields.after(stop, text.length)) stop = fields.read(at, text.length);
    return stop < text.length ? stop : -1;
  };
}

function isSkipped(text: Buffer, start: number, end: number, comment: number): boolean {
  let at = start;
  while (at < end && text[at] <= 32) at++;
  return at === end || text[start] === comment;
}

function byteOrderMarkLength(text: Buffer, path: string): number {
  if (text.length >= 2 && [0xfffe, 0xfeff].includes(text.readUInt16BE(0))) {
    const encoding = text[0] === 0xff ? "UTF-16LE" : "UTF-16BE";
    throw new SparkError(
      "FAILED_READ_FILE.ENCODING",
      `${path} is in UTF-16. Read it with option("encoding", "${encoding}").`,
    );
  }
  return text[0] === 0xef && text[1] === 0xbb && text[2] === 0xbf ? 3 : 0;
}

/**
 * The records of a split. As in Hadoop, a split skips up to its first line end and finishes the line that runs over
 * its own end, so each line belongs to exactly one split.
 */
export async function* readRecords(split: FileSplit, options: CsvOptions): AsyncIterable<Records> {
  const lastStart = isSplittable(split.path, options) ? split.end : Infinity;
  let text: Buffer = Buffer.alloc(0);
  let offset = split.start;
  let skipsLine = split.start > 0;

  function cut(isFileEnd: boolean): Records {
    const endOf = options.multiLine ? multiLineEnds(text, options) : lineEnds(text);
    const [starts, ends]: number[][] = [[], []];
    let start = offset === 0 ? byteOrderMarkLength(text, split.path) : 0;
    while (start < text.length && offset + start <= lastStart) {
      const found = endOf(start);
      if (found < 0 && !isFileEnd) break;
      const end = found < 0 ? text.length : found;
      if (!skipsLine && !isSkipped(text, start, end, options.comment)) {
        starts.push(start);
        ends.push(end);
      }
      skipsLine = false;
      start = end + 1;
    }
    const records = { text: text.subarray(0, start), offset, starts, ends };
    text = text.subarray(start);
    offset += start;
    return records;
  }

  for await (const piece of textBytes(split, options)) {
    text = Buffer.concat([text, piece]);
    yield cut(false);
    if (offset > lastStart) return;
    if (text.length > MAX_RECORD_BYTES) {
      const line = await lineNumberAt(split.path, offset, options);
      throw new SparkError(
        "MALFORMED_CSV_RECORD",
        `${split.path}, line ${line}: the record is over 64 MB. Is a quote left open?`,
      );
    }
  }
  yield cut(true);
}
