import { fileSystem } from "#platform";
import { newArray } from "../../columns/arrays.js";
import { lentEach } from "../../columns/loan.js";
import { bytesOf } from "../../columns/vector.js";
import { messageOf, SparkError } from "../../values/errors.js";
import { isBlockPath } from "../blocks/layout.js";
import { blockFileBytes } from "../blocks/read.js";
import type { FileSplit } from "../splits.js";
import { asUtf8 } from "./charsets.js";
import { codecOfFile } from "./codecs.js";
import { decompressed } from "./decompress.js";
import type { TextOptions } from "./options.js";

export const LF = 10;
export const CR = 13;

type Encoded = Pick<TextOptions, "encoding">;

const SMALLEST_READ = 1 << 16;
const LARGEST_READ = 1 << 21;

/** A task can start in the middle of a file only where it can tell that a line begins there. */
export function isSplittable(path: string, options: Pick<TextOptions, "encoding" | "multiLine">): boolean {
  return !codecOfFile(path) && !options.multiLine && options.encoding === "utf-8";
}

/**
 * Reads a file from the split's start. Reads start small, so that `show` is quick, and then grow. They continue past
 * the split's end for as long as the caller asks.
 */
function* plainBytes({ path, start, end }: FileSplit): Iterable<Buffer> {
  const file = fileSystem.open(path);
  try {
    for (let position = start; ;) {
      // Past its end a split wants the rest of one record, which is nearly always short.
      const wanted = position < end ? Math.min(3 * (position - start), end - position) : position - end;
      const size = Math.max(SMALLEST_READ, Math.min(LARGEST_READ, wanted));
      const buffer = bytesOf(newArray(Uint8Array, size));
      const count = file.read(buffer, position);
      if (count === 0) return;
      position += count;
      yield buffer.subarray(0, count);
    }
  } finally {
    file.close();
  }
}

/** The file as UTF-8, from the start of the split on. Each piece is valid only until the next is asked for. */
export async function* textBytes(split: FileSplit, { encoding }: Encoded): AsyncIterable<Buffer> {
  const codec = codecOfFile(split.path);
  try {
    const stored = isBlockPath(split.path) ? blockFileBytes(split) : plainBytes(split);
    const pieces = codec ? decompressed(stored, codec, split.path) : stored;
    if (encoding !== "utf-8") yield* asUtf8(pieces, encoding);
    // The libraries that decompress and decode keep the pieces they are given, so only a plain UTF-8 file is read on
    // loan.
    else yield* codec ? pieces : lentEach(stored);
  } catch (error) {
    if (error instanceof SparkError) throw error;
    throw new SparkError("FAILED_READ_FILE.NO_HINT", `Cannot read ${split.path}: ${messageOf(error)}`);
  }
}

function countOf(text: Buffer, wanted: string): number {
  const step = Buffer.byteLength(wanted);
  let count = 0;
  for (let at = text.indexOf(wanted); at >= 0; at = text.indexOf(wanted, at + step)) count++;
  return count;
}

/**
 * The number of the line at a byte offset. This reads the file from its start, so it is only for messages: a task that
 * starts mid-file does not know what line it is on.
 */
export async function lineNumberAt(
  path: string,
  offset: number,
  options: Pick<TextOptions, "encoding" | "lineSeparator">,
): Promise<number> {
  const { lineSeparator } = options;
  const lineEndsIn = (text: Buffer): number =>
    lineSeparator ? countOf(text, lineSeparator) : countOf(text, "\n") + countOf(text, "\r") - countOf(text, "\r\n");
  // A line end can lie across two pieces, so each is searched together with the last bytes of the one before.
  const overlap = Buffer.byteLength(lineSeparator ?? "\r\n") - 1;
  let before = Buffer.alloc(0);
  let line = 1;
  let left = offset;
  for await (const piece of textBytes({ path, start: 0, end: offset }, options)) {
    const text = Buffer.concat([before, piece.subarray(0, left)]);
    line += lineEndsIn(text) - lineEndsIn(before);
    before = text.subarray(Math.max(0, text.length - overlap));
    left -= piece.length;
    if (left <= 0) break;
  }
  return line;
}
