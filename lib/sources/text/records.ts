import { rowsWhere, takeBatch } from "../../columns/take.js";
import type { Batch } from "../../columns/vector.js";
import { SparkError } from "../../values/errors.js";
import type { FileSplit } from "../splits.js";
import { isSplittable, lineNumberAt, textBytes } from "./bytes.js";
import type { TextOptions } from "./options.js";

const LF = 10;
const CR = 13;
const MAX_RECORD_BYTES = 64 * 2 ** 20;

/** A run of whole records. Blank lines and comments are left out, unless the options keep them. */
export interface Records {
  readonly text: Buffer;
  /** Where `text` starts in the file. */
  readonly offset: number;
  /** Each record is `text[starts[i]..ends[i]]`, without its line end. */
  readonly starts: number[];
  readonly ends: number[];
}

/** Gives where the record that starts at a position ends, or -1 if the text ends first. */
export type EndFinder = (start: number) => number;

export interface RecordOptions extends TextOptions {
  /** A line that starts with this byte is left out. */
  readonly comment?: number;
  readonly keepsBlankLines?: boolean;
  /** Finds the ends of records that can span lines. */
  readonly multiLineEnds?: (text: Buffer) => EndFinder;
}

export function lineEnds(text: Buffer): EndFinder {
  let [nextLf, nextCr] = [text.indexOf(LF), text.indexOf(CR)];
  return (start) => {
    if (nextLf >= 0 && nextLf < start) nextLf = text.indexOf(LF, start);
    if (nextCr >= 0 && nextCr < start) nextCr = text.indexOf(CR, start);
    return nextCr < 0 || (nextLf >= 0 && nextLf < nextCr) ? nextLf : nextCr;
  };
}

function isSkipped(text: Buffer, start: number, end: number, { comment, keepsBlankLines }: RecordOptions): boolean {
  if (keepsBlankLines) return false;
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
export async function* readRecords(split: FileSplit, options: RecordOptions): AsyncIterable<Records> {
  const lastStart = isSplittable(split.path, options) ? split.end : Infinity;
  let text: Buffer = Buffer.alloc(0);
  let offset = split.start;
  let skipsLine = split.start > 0;

  function cut(isFileEnd: boolean): Records {
    const endOf = (options.multiLine && options.multiLineEnds?.(text)) || lineEnds(text);
    const [starts, ends]: number[][] = [[], []];
    let start = offset === 0 ? byteOrderMarkLength(text, split.path) : 0;
    while (start < text.length && offset + start <= lastStart) {
      const found = endOf(start);
      // A CR that ends the text may be half of a CRLF.
      if ((found < 0 || (found === text.length - 1 && text[found] === CR)) && !isFileEnd) break;
      const end = found < 0 ? text.length : found;
      if (!skipsLine && !isSkipped(text, start, end, options)) {
        starts.push(start);
        ends.push(end);
      }
      skipsLine = false;
      start = end + (text[end] === CR && text[end + 1] === LF ? 2 : 1);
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
        "FAILED_READ_FILE.RECORD_TOO_LARGE",
        `${split.path}, line ${line}: the record is over 64 MB. Is a quote left open, or are the line ends missing?`,
      );
    }
  }
  yield cut(true);
}

export const recordText = ({ text, starts, ends }: Records, row: number): string =>
  text.toString("utf8", starts[row], ends[row]);

/** Applies the `mode` option to a batch, given what is wrong with each of its malformed rows. */
export async function withoutMalformed(
  batch: Batch,
  problems: ReadonlyMap<number, string>,
  place: { readonly path: string; offsetOf(row: number): number },
  options: TextOptions,
): Promise<Batch> {
  if (problems.size === 0 || options.mode === "PERMISSIVE") return batch;
  if (options.mode === "DROPMALFORMED")
    return takeBatch(
      batch,
      rowsWhere(batch.length, (row) => !problems.has(row)),
    );
  const row = [...problems.keys()].reduce((a, b) => Math.min(a, b));
  const line = await lineNumberAt(place.path, place.offsetOf(row), options);
  throw new SparkError(
    "FAILED_READ_FILE.NO_HINT",
    `${place.path}, line ${line}, is malformed: ${problems.get(row)}. ` +
      'Correct the file or the schema, or set the option mode to "PERMISSIVE" to get NULL instead.',
  );
}
