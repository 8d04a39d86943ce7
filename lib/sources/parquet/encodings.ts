import { addressOf, resultAt, kernels, room, withKernels, type Address } from "../../columns/kernels.js";

// Snappy, and the encoding of levels and dictionary codes. Decoding leaves its result with the kernels, for the next step.

/** A stretch of the kernels' memory. */
export interface Bytes {
  readonly at: Address;
  readonly size: number;
}

export function endsTooSoon(): never {
  throw new Error("a page ends too soon");
}

export const bytesIn = (bytes: Uint8Array): Bytes => ({ at: addressOf(bytes), size: bytes.length });

export function after({ at, size }: Bytes, skipped: number): Bytes {
  return skipped <= size ? { at: at + skipped, size: size - skipped } : endsTooSoon();
}

export function uncompressSnappy(stored: Uint8Array, size: number): Bytes {
  const at = room(size);
  if (!kernels.uncompressSnappy(addressOf(stored), stored.length, at, size))
    throw new Error("a page is not valid Snappy");
  return { at, size };
}

export function compressSnappy(bytes: Uint8Array): Uint8Array {
  return withKernels(() => {
    const output = room(32 + Math.ceil((7 * bytes.length) / 6));
    return resultAt(Uint8Array, output, kernels.compressSnappy(addressOf(bytes), bytes.length, output));
  });
}

/** `count` numbers of `width` bits each, as int32s, and the greatest of them. */
export function decodeHybrid({ at, size }: Bytes, width: number, count: number): { values: Address; greatest: number } {
  const values = room(4 * count);
  const greatest = kernels.decodeHybrid(at, size, width, values, count);
  return greatest < 0 ? endsTooSoon() : { values, greatest };
}

export function encodeHybrid(values: Int32Array, width: number): Uint8Array {
  return withKernels(() => {
    const output = room(64 + 5 * values.length);
    return resultAt(Uint8Array, output, kernels.encodeHybrid(addressOf(values), values.length, width, output));
  });
}
