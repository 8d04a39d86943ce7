import { isUtf8 } from "node:buffer";
import { joinedArrays } from "../../columns/arrays.js";
import { lent } from "../../columns/loan.js";
import { rowsWhere, takeBatch } from "../../columns/take.js";
import { bytesOf, type Batch } from "../../columns/vector.js";
import { raiseDoubt } from "../../operators/task-scope.js";
import { SparkError } from "../../values/errors.js";
import { isDatetime, type DataType } from "../../values/types.js";
import type { FileSplit } from "../splits.js";
import { isSplittable, lineNumberAt, textBytes } from "./bytes.js";
import { linesOf, type LineRules } from "./lines.js";
import type { TextOptions } from "./options.js";

const MAX_RECORD_BYTES = 64 * 2 ** 20;

export const NULL_INSTEAD =
  'What does not fit becomes NULL or is dropped. Set option("mode", "FAILFAST") to stop there, or "PERMISSIVE" to accept it.';

/** A run of whole records. Blank lines and comments are left out, unless the options keep them. */
export interface Records {
  readonly path: string;
  readonly encoding: string;
  readonly text: Buffer;
  /** Where `text` starts in the file. */
  readonly offset: number;
  /** Each record is `text[starts[i]..ends[i]]`, without its line end. */
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

export type RecordOptions = TextOptions & LineRules;

/** By how they start, in hex. */
const NOT_TEXT: readonly (readonly [start: string, advice: string])[] = [
  ["fffe", 'is in UTF-16. Read it with option("encoding", "UTF-16LE")'],
  ["feff", 'is in UTF-16. Read it with option("encoding", "UTF-16BE")'],
  ["1f8b", "is compressed with gzip. End its name with .gz"],
  ["504b0304", "is a zip archive or a spreadsheet. Unpack it, or save it as CSV"],
  ["5041523115", "is Parquet. Read it with spark.read.parquet()"],
];

function byteOrderMarkLength(text: Buffer, path: string): number {
  const start = text.toString("hex", 0, 5);
  const advice = NOT_TEXT.find(([magic]) => start.startsWith(magic))?.[1];
  if (advice) throw new SparkError("FAILED_READ_FILE.ENCODING", `${path} ${advice}.`);
  return start.startsWith("efbbbf") ? 3 : 0;
}

export function doubtRecord(records: Records, row: number, kind: string, problem: string): void {
  const { path, encoding, offset, starts } = records;
  raiseDoubt({ path, kind, problem, place: { offset: offset + starts[row], encoding } });
}

function withEncodingChecked(records: Records): Records {
  const { text, starts, ends } = records;
  const isSound = (bytes: Buffer): boolean => isUtf8(bytes) && !bytes.includes(0);
  const row = isSound(text) ? -1 : starts.findIndex((start, index) => !isSound(text.subarray(start, ends[index])));
  if (row < 0) return records;
  const problem = text.subarray(starts[row], ends[row]).includes(0)
    ? 'it holds zero bytes. If it is in UTF-16, set option("encoding", "UTF-16LE") or "UTF-16BE".'
    : 'it is not UTF-8. If it comes from a spreadsheet, try option("encoding", "windows-1252").';
  doubtRecord(records, row, "encoding", problem);
  return records;
}

/**
 * The records of a split. As in Hadoop, a split skips up to its first line end and finishes the line that runs over
 * its own end, so each line belongs to exactly one split. Each run is good until the next is asked for.
 */
export async function* readRecords(split: FileSplit, options: RecordOptions): AsyncIterable<Records> {
  const lastStart = isSplittable(split.path, options) ? split.end : Infinity;
  /** What follows the last whole record. */
  let rest: Uint8Array = new Uint8Array(0);
  let offset = split.start;

  function cut(piece: Uint8Array, isFileEnd: boolean): Records {
    const text = bytesOf(joinedArrays(Uint8Array, [rest, piece]));
    const first = offset === 0 ? byteOrderMarkLength(text, split.path) : 0;
    const skipsOne = offset > 0 && offset === split.start;
    const { starts, ends, stop } = linesOf(text, { first, last: lastStart - offset, skipsOne, isFileEnd }, options);
    const records = {
      path: split.path,
      encoding: options.encoding,
      text: text.subarray(0, stop),
      offset,
      starts,
      ends,
    };
    rest = new Uint8Array(text.subarray(stop));
    offset += stop;
    return withEncodingChecked(records);
  }

  for await (const piece of textBytes(split, options)) {
    yield* lent(() => cut(piece, false));
    if (offset > lastStart) return;
    if (rest.length > MAX_RECORD_BYTES) {
      const line = await lineNumberAt(split.path, offset, options);
      throw new SparkError(
        "FAILED_READ_FILE.RECORD_TOO_LARGE",
        `${split.path}, line ${line}: the record is over 64 MB. Is a quote left open, or are the line ends missing?`,
      );
    }
  }
  yield* lent(() => cut(new Uint8Array(0), true));
}

export const recordText = ({ text, starts, ends }: Records, row: number): string =>
  text.toString("utf8", starts[row], ends[row]);

/** Applies the `mode` option to a batch, given what is wrong with each of its malformed rows. */
export async function withoutMalformed(
  batch: Batch,
  problems: ReadonlyMap<number, string>,
  records: Records,
  options: TextOptions,
  recordOf = (row: number): number => row,
): Promise<Batch> {
  if (problems.size === 0) return batch;
  if (options.mode === "DROPMALFORMED")
    return takeBatch(
      batch,
      rowsWhere(batch.length, (row) => !problems.has(row)),
    );
  const row = [...problems.keys()].reduce((a, b) => Math.min(a, b));
  if (options.mode === "PERMISSIVE") {
    if (!options.hasChosenMode)
      doubtRecord(records, recordOf(row), "malformed", `${problems.get(row)}. ${NULL_INSTEAD}`);
    return batch;
  }
  const line = await lineNumberAt(records.path, records.offset + records.starts[recordOf(row)], options);
  throw new SparkError(
    "FAILED_READ_FILE.NO_HINT",
    `${records.path}, line ${line}, is malformed: ${problems.get(row)}. ` +
      'Correct the file or the schema, or set the option mode to "PERMISSIVE" to get NULL instead.',
  );
}

/** Follows the complaint that a value is not of its column's type. */
export function typeAdvice(type: DataType): string {
  return isDatetime(type) ? ` (see the options ${type}Format and nullValue)` : "";
}
