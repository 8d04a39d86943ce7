import { buildVector } from "../columns/build.js";
import { lent } from "../columns/loan.js";
import { BATCH_ROWS, type Batch } from "../columns/vector.js";
import { rangeLength } from "../plan/logical.js";
import type { RangeBounds } from "../plan/query.js";

export function* range(bounds: RangeBounds): Iterable<Batch> {
  const total = rangeLength(bounds);
  for (let done = 0; done < total; done += BATCH_ROWS) {
    const length = Math.min(BATCH_ROWS, total - done);
    const valueAt = (row: number): number => bounds.start + (done + row) * bounds.step;
    yield* lent(() => ({ length, columns: [buildVector("long", length, valueAt)] }));
  }
}
