import { kernels, resultAt, scratchBytes, withKernels } from "./kernels.js";
import type { Vector } from "./vector.js";

/** The longs `first`, `first + step`, `first + 2 * step` and so on. */
export function longSequence(first: number, step: number, length: number): Vector {
  return withKernels(() => {
    const longs = scratchBytes(8 * length);
    kernels.writeRange(first, step, length, longs);
    return { type: "long", length, validity: null, values: resultAt(BigInt64Array, longs, length) };
  });
}
