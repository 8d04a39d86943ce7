import { closeSync, openSync, readSync } from "node:fs";
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { newArray } from "../../columns/arrays.js";
import { lentEach } from "../../columns/loan.js";
import { bytesOf } from "../../columns/vector.js";
import { messageOf, SparkError } from "../../values/errors.js";
import { isBlockPath } from "../blocks/layout.js";
import { blockFileBytes } from "../blocks/read.js";
import type { FileSplit } from "../splits.js";
import type { TextOptions } from "./options.js";

export const LF = 10;
export const CR = 13;

type Encoded = Pick<TextOptions, "encoding">;

const SMALLEST_READ = 1 << 16;
const LARGEST_READ = 1 << 21;

const isGzip = (path: string): boolean => path.endsWith(".gz");

/** A task can start in the middle of a file only where it can tell that a line begins there. */
export function isSplittable(path: string, options: TextOptions): boolean {
  return !isGzip(path) && !options.multiLine && options.encoding === "utf-8";
}

/** Reads start small, so that `show` is quick, and grow. They go on past the split's end for as long as asked. */
function* plainBytes({ path, start, end }: FileSplit): Iterable<Buffer> {
  const file = openSync(path, "r");
  try {
    for (let position = start; ;) {
      const size = Math.max(SMALLEST_READ, Math.min(LARGEST_READ, 3 * (position - start), end - position));
      const buffer = bytesOf(newArray(Uint8Array, size));
      const count = readSync(file, buffer, 0, size, position);
      if (count === 0) return;
      position += count;
      yield buffer.subarray(0, count);
    }
  } finally {
    closeSync(file);
  }
}

/** The file as UTF-8, from the start of the split on. Each piece is good until the next is asked for. */
export async function* textBytes(split: FileSplit, options: Encoded): AsyncIterable<Buffer> {
  const decoder = options.encoding === "utf-8" ? undefined : new TextDecoder(options.encoding);
  try {
    const stored = isBlockPath(split.path) ? blockFileBytes(split) : plainBytes(split);
    const pieces: AsyncIterable<Buffer> | Iterable<Buffer> = isGzip(split.path)
      ? pipeline(Readable.from(stored), createGunzip({ chunkSize: LARGEST_READ }), () => undefined)
      : lentEach(stored);
    for await (const piece of pieces) yield decoder ? Buffer.from(decoder.decode(piece, { stream: true })) : piece;
  } catch (error) {
    if (error instanceof SparkError) throw error;
    throw new SparkError("FAILED_READ_FILE.NO_HINT", `Cannot read ${split.path}: ${messageOf(error)}`);
  }
}

function countOf(text: Buffer, wanted: string | number): number {
  let count = 0;
  for (let at = text.indexOf(wanted); at >= 0; at = text.indexOf(wanted, at + 1)) count++;
  return count;
}

/** Counted only for a message: a task that starts mid-file does not know what line it is on. */
export async function lineNumberAt(path: string, offset: number, options: Encoded): Promise<number> {
  let [line, left, endsInCr] = [1, offset, false];
  for await (const piece of textBytes({ path, start: 0, end: offset }, options)) {
    const text = piece.subarray(0, left);
    const returns = countOf(text, CR);
    line += countOf(text, LF) + returns - (returns && countOf(text, "\r\n")) - Number(endsInCr && text[0] === LF);
    endsInCr = text.at(-1) === CR;
    if ((left -= text.length) === 0) break;
  }
  return line;
}
