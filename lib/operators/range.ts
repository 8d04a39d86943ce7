// Range, which Spark calls RangeExec: the numbers of one partition of `spark.range`. It reads nothing, and makes each
// batch only when that is asked for.

import { longSequence } from "../columns/long-sequence.js";
import { BATCH_ROWS } from "../columns/vector.js";
import { rangeLength } from "../plan/logical.js";
import type { RangeBounds } from "../plan/query.js";
import type { BorrowedBatch } from "./memory/borrowed.js";
import { produce } from "./memory/streams.js";

export function* range(bounds: RangeBounds): Iterable<BorrowedBatch> {
  const total = rangeLength(bounds);
  for (let done = 0; done < total; done += BATCH_ROWS) {
    const length = Math.min(BATCH_ROWS, total - done);
    const first = bounds.start + done * bounds.step;
    yield* produce(() => ({ length, columns: [longSequence(first, bounds.step, length)] }));
  }
}
