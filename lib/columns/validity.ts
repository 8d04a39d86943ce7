import { addressOrNone, addressOf, kernels, resultAt, scratchBytes, withKernels, type Address } from "./kernels.js";
import type { Validity, Vector } from "./vector.js";

const validityBytes = (length: number): number => (length + 7) >> 3;

/** The bitmap that a kernel writes at the address it is given, if the kernel says that there are nulls. */
export function validityFrom(length: number, write: (address: Address) => number): Validity {
  const bits = scratchBytes(validityBytes(length));
  return write(bits) > 0 ? resultAt(Uint8Array, bits, validityBytes(length)) : null;
}

/** The validity of the given rows. A negative row number gives a null. */
export function takeValidity(source: Validity, rows: Int32Array): Validity {
  const { length } = rows;
  return withKernels(() =>
    validityFrom(length, (bits) => kernels.gatherValidity(addressOrNone(source), addressOf(rows), length, bits)),
  );
}

export function concatValidity(vectors: readonly Vector[], length: number): Validity {
  if (vectors.every(({ validity }) => validity === null)) return null;
  return withKernels(() =>
    validityFrom(length, (bits) => {
      kernels.fill(bits, 0xff, validityBytes(length));
      let first = 0;
      for (const { validity, length: rows } of vectors) {
        if (validity) kernels.copyNulls(addressOf(validity), rows, bits, first);
        first += rows;
      }
      return 1;
    }),
  );
}
