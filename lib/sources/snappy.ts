import { addressOf, kernels, resultAt, scratchBytes, viewOf, withKernels, type Address } from "../columns/kernels.js";

// Snappy's raw format, which Parquet uses for a page and Avro for a block. kernels/snappy.ts does the work.

/** The densest thing that Snappy can say is a copy of 64 bytes, which takes 3 bytes. */
const GREATEST_EXPANSION = 64 / 3;
/** The data starts with its uncompressed size, as a varint of at most this many bytes. */
const LONGEST_SIZE_BYTES = 5;

/** What the file format calls one compressed piece. Errors name it. */
type Piece = "page" | "block";

const notSnappy = (piece: Piece): Error => new Error(`a ${piece} is not valid Snappy`);

export function compressSnappy(bytes: Uint8Array): Uint8Array {
  return withKernels(() => {
    const output = scratchBytes(32 + Math.ceil((7 * bytes.length) / 6));
    const size = kernels.compressSnappy(addressOf(bytes), bytes.length, output);
    return resultAt(Uint8Array, output, size);
  });
}

/** The size that compressed data says it will have once it is uncompressed. */
export function uncompressedSize(stored: Uint8Array, piece: Piece): number {
  let size = 0;
  for (let at = 0; at < Math.min(stored.length, LONGEST_SIZE_BYTES); at++) {
    size += (stored[at] & 127) * 128 ** at;
    if (stored[at] < 128) return size;
  }
  throw notSnappy(piece);
}

/** Uncompresses into the kernels' memory, for another kernel to read. Call this inside `withKernels`. */
export function uncompressForKernels(stored: Uint8Array, size: number, piece: Piece): Address {
  // A damaged size must be reported as damage, and not as a lack of memory.
  if (!(size >= 0 && size <= GREATEST_EXPANSION * stored.length)) throw notSnappy(piece);
  const output = scratchBytes(size);
  if (!kernels.uncompressSnappy(addressOf(stored), stored.length, output, size)) throw notSnappy(piece);
  return output;
}

/** Uncompresses into an ordinary array, which a library may keep views of. */
export function uncompressSnappy(stored: Uint8Array, size: number, piece: Piece): Uint8Array {
  return withKernels(() => {
    const output = uncompressForKernels(stored, size, piece);
    return viewOf(Uint8Array, output, size).slice();
  });
}
