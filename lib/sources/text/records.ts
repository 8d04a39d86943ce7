import { isUtf8 } from "#platform";
import { joinedArrays } from "../../columns/arrays.js";
import { lent } from "../../columns/loan.js";
import type { ByteSpans } from "../../columns/spans.js";
import { rowsWhere, takeBatch, takeValues } from "../../columns/take.js";
import { bytesOf, type Batch } from "../../columns/vector.js";
import { warnAboutFile } from "../../operators/task-scope.js";
import type { DataType } from "../../values/types.js";
import { isDatetime, typeName } from "../../values/type-traits.js";
import type { FileSplit } from "../splits.js";
import { isSplittable, lineNumberAt, textBytes } from "./bytes.js";
import { searchStart } from "./line-separator.js";
import { linesOf, type LineRules } from "./lines.js";
import type { TextOptions } from "./options.js";
import { MisreadError } from "../../values/misread-error.js";

// Cuts a text file into records, for CSV, JSON and plain text. The bytes arrive in pieces that can end anywhere, so the
// unfinished record at the end of one piece is held back and joined to the next.

const MAX_RECORD_BYTES = 64 * 2 ** 20;

export const NULL_INSTEAD =
  'What does not fit becomes NULL or is dropped. Set option("mode", "FAILFAST") to stop there, or "PERMISSIVE" to accept it.';

/** A run of whole records. Blank lines and comments are left out, unless the options keep them. */
export interface Records {
  readonly path: string;
  readonly encoding: string;
  readonly lineSeparator?: string;
  readonly text: Buffer;
  /** Where `text` starts in the file. */
  readonly offset: number;
  /** Each record is `text[starts[i]..ends[i]]`, without its line end. */
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

export interface RecordOptions extends Pick<TextOptions, "encoding">, LineRules {
  readonly keepsByteOrderMark?: boolean;
}

/** Files that would read as garbage, by how they start, in hex. */
const NOT_TEXT: readonly (readonly [start: RegExp, advice: string])[] = [
  [/^(fffe0000|0000feff)/, 'is in UTF-32. Read it with option("encoding", "UTF-32")'],
  [/^fffe/, 'is in UTF-16. Read it with option("encoding", "UTF-16LE")'],
  [/^feff/, 'is in UTF-16. Read it with option("encoding", "UTF-16BE")'],
  [/^efbfbe/, 'has the other byte order. Read it with option("encoding", "UTF-16")'],
  [/^1f8b/, "is compressed with gzip. End its name with .gz"],
  [/^425a683.314159265359/, "is compressed with bzip2. End its name with .bz2"],
  [/^28b52ffd/, "is compressed with zstd. End its name with .zst"],
  [/^fd377a585a00/, "is compressed with xz, which Spark does not read. Unpack it"],
  [/^504b0304/, "is a zip archive or a spreadsheet. Unpack it, or save it as CSV"],
  [/^5041523115/, "is Parquet. Read it with spark.read.parquet()"],
];

function byteOrderMarkLength(text: Buffer, path: string): number {
  const start = text.toString("hex", 0, 10);
  const advice = NOT_TEXT.find(([magic]) => magic.test(start))?.[1];
  if (advice) throw new MisreadError("FAILED_READ_FILE.ENCODING", `${path} ${advice}.`);
  return start.startsWith("efbbbf") ? 3 : 0;
}

export function warnOfRecord(records: Records, row: number, kind: string, problem: string): void {
  const { path, encoding, lineSeparator, offset, starts } = records;
  const place = { offset: offset + starts[row], encoding, lineSeparator };
  warnAboutFile({ path, kind, problem, place });
}

function withEncodingChecked(records: Records): Records {
  const { text, starts, ends, encoding, lineSeparator } = records;
  const hasZeros = (bytes: Buffer): boolean => !lineSeparator?.includes("\0") && bytes.includes(0);
  // A decoder puts U+FFFD in place of bytes that its encoding does not have.
  const isDecoded = (bytes: Buffer): boolean => (encoding === "utf-8" ? isUtf8(bytes) : !bytes.includes("\ufffd"));
  const isValid = (bytes: Buffer): boolean => isDecoded(bytes) && !hasZeros(bytes);
  const row = isValid(text) ? -1 : starts.findIndex((start, index) => !isValid(text.subarray(start, ends[index])));
  if (row < 0) return records;
  const problem = hasZeros(text.subarray(starts[row], ends[row]))
    ? 'it holds zero bytes. If it is in UTF-16, set option("encoding", "UTF-16LE") or "UTF-16BE".'
    : `it is not ${encoding.toUpperCase()}. If it comes from a spreadsheet, try option("encoding", "windows-1252").`;
  warnOfRecord(records, row, "encoding", problem);
  return records;
}

/**
 * The records of a split. As in Hadoop, a split skips up to its first line end and finishes the line that runs over its
 * own end, so each line belongs to exactly one split. Each run of records is valid only until the next is asked for.
 */
export async function* readRecords(split: FileSplit, options: RecordOptions): AsyncIterable<Records> {
  const { path } = split;
  const { encoding, lineSeparator } = options;
  /** The last record of the split starts here at the latest. */
  let lastStart = isSplittable(path, options) ? split.end : Infinity;
  let offset = lineSeparator ? await searchStart(split, Buffer.from(lineSeparator)) : split.start;
  let dropsFirstLine = split.start > 0;
  /** The bytes from `offset` on: an unfinished record, and then the pieces that have not been searched for its end. */
  let held: Uint8Array[] = [];
  let heldBytes = 0;
  let unfinishedBytes = 0;

  function cut(piece: Uint8Array, isFileEnd: boolean): Records {
    const text = bytesOf(joinedArrays(Uint8Array, [...held, piece]));
    const markLength = offset === 0 ? byteOrderMarkLength(text, path) : 0;
    const first = options.keepsByteOrderMark ? 0 : markLength;
    // The first record belongs to the first split, even to one that ends within the byte-order mark.
    lastStart = Math.max(lastStart, first);
    const { starts, ends, stop } = linesOf(
      text,
      { first, last: lastStart - offset, dropsFirstLine, isFileEnd },
      options,
    );
    const records = { path, encoding, lineSeparator, text: text.subarray(0, stop), offset, starts, ends };
    held = [new Uint8Array(text.subarray(stop))];
    unfinishedBytes = held[0].length;
    heldBytes = unfinishedBytes;
    dropsFirstLine &&= stop === first;
    offset += stop;
    return withEncodingChecked(records);
  }

  for await (const piece of textBytes({ ...split, start: offset }, options)) {
    // Each search starts where the unfinished record does. Waiting until the text has doubled keeps the total cost
    // linear.
    if (heldBytes + piece.length < Math.min(2 * unfinishedBytes, MAX_RECORD_BYTES)) {
      held.push(new Uint8Array(piece));
      heldBytes += piece.length;
      continue;
    }
    yield* lent(() => cut(piece, false));
    // A split that lies wholly inside one record has none of its own, and need not find where that record ends.
    const isInsideRecord = dropsFirstLine && offset + unfinishedBytes > lastStart;
    if (offset > lastStart || isInsideRecord) return;
    if (unfinishedBytes > MAX_RECORD_BYTES) {
      const line = await lineNumberAt(path, offset, options);
      throw new MisreadError(
        "FAILED_READ_FILE.RECORD_TOO_LARGE",
        `${path}, line ${line}: the record is over 64 MB. Is a quote left open, or are the line ends missing? ` +
          "With wholetext, or multiLine for JSON, a whole file is one record.",
      );
    }
  }
  yield* lent(() => cut(new Uint8Array(0), true));
}

export function onlyRows<Run extends Records>(records: Run, rows: Int32Array): Run {
  return { ...records, starts: takeValues(records.starts, rows), ends: takeValues(records.ends, rows) };
}

export const spansOfRecords = ({ text, starts, ends }: Records): ByteSpans => ({ bytes: text, starts, ends });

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
      warnOfRecord(records, recordOf(row), "malformed", `${problems.get(row)}. ${NULL_INSTEAD}`);
    return batch;
  }
  const line = await lineNumberAt(records.path, records.offset + records.starts[recordOf(row)], options);
  throw new MisreadError(
    "FAILED_READ_FILE.NO_HINT",
    `${records.path}, line ${line}, is malformed: ${problems.get(row)}. ` +
      'Correct the file or the schema, or set the option mode to "PERMISSIVE" to get NULL instead.',
  );
}

/** The advice to append to a message that says a value is not of its column's type. */
export function typeAdvice(type: DataType): string {
  if (type === "timestamp_ntz") return " (see the options timestampNTZFormat and nullValue)";
  return isDatetime(type) ? ` (see the options ${typeName(type)}Format and nullValue)` : "";
}
