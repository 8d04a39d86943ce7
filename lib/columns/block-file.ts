import { fileSystem } from "#platform";
import { newArray } from "./arrays.js";
import { blockSize } from "./block.js";

function readInto<T extends Uint8Array>(bytes: T, path: string, position: number): T {
  const file = fileSystem.open(path);
  try {
    for (let done = 0; done < bytes.length;) {
      const count = file.read(bytes.subarray(done), position + done);
      if (count === 0) throw new Error("The file ends too soon.");
      done += count;
    }
    return bytes;
  } finally {
    file.close();
  }
}

/** Reads part of a file into a new array on the heap. The array starts at the start of its buffer. */
export function readRange(path: string, position: number, length: number): Uint8Array<ArrayBuffer> {
  return readInto(new Uint8Array(length), path, position);
}

/** Reads part of a file into an array that belongs to the loan in force, where the kernels can use it with no copy. */
export function readOnLoan(path: string, position: number, length: number): Uint8Array {
  return readInto(newArray(Uint8Array, length), path, position);
}

/**
 * The blocks that lie end to end in a range of a file, read at least `aheadBytes` at a time. The default reads only a
 * block's size ahead, so each block gets an array of its own. No file stays open between reads.
 */
export function* blocksIn(path: string, start: number, end: number, aheadBytes = 8): Iterable<Uint8Array> {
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
