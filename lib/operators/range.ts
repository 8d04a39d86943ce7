import { kernels, resultAt, room, withKernels } from "../columns/kernels.js";
import { lent } from "../columns/loan.js";
import { BATCH_ROWS, type Batch, type Vector } from "../columns/vector.js";
import { rangeLength } from "../plan/logical.js";
import type { RangeBounds } from "../plan/query.js";

function longsFrom(first: number, step: number, length: number): Vector {
  return withKernels(() => {
    const longs = room(8 * length);
    kernels.writeRange(first, step, length, longs);
    return { type: "long", length, validity: null, values: resultAt(BigInt64Array, longs, length) };
  });
}

export function* range(bounds: RangeBounds): Iterable<Batch> {
  const total = rangeLength(bounds);
  for (let done = 0; done < total; done += BATCH_ROWS) {
    const length = Math.min(BATCH_ROWS, total - done);
    yield* lent(() => ({ length, columns: [longsFrom(bounds.start + done * bounds.step, bounds.step, length)] }));
  }
}
