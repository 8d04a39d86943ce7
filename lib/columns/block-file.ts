import { closeSync, openSync, readSync } from "node:fs";
import { blockSize } from "./block.js";

function readExactly(file: number, position: number, length: number): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(length);
  for (let done = 0; done < length;) {
    const count = readSync(file, bytes, done, length - done, position + done);
    if (count === 0) throw new Error("The file ends too soon.");
    done += count;
  }
  return bytes;
}

export function readRange(path: string, position: number, length: number): Uint8Array<ArrayBuffer> {
  const file = openSync(path, "r");
  try {
    return readExactly(file, position, length);
  } finally {
    closeSync(file);
  }
}

/** The blocks that lie end to end in a range of a file, read `aheadBytes` at a time. No file stays open between reads. */
export function* blocksIn(path: string, start: number, end: number, aheadBytes: number): Iterable<Uint8Array> {
  let ahead: Uint8Array = new Uint8Array(0);
  for (let position = start; position < end;) {
    if (ahead.length === 0) ahead = readRange(path, position, Math.min(aheadBytes, end - position));
    const size = blockSize(ahead);
    if (size > ahead.length) ahead = readRange(path, position, size);
    yield ahead.subarray(0, size);
    ahead = ahead.subarray(size);
    position += size;
  }
}
