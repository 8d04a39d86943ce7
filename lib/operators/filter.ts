// Filter, which Spark calls FilterExec. It computes the condition for a whole batch as one boolean column, and keeps
// the rows where that is true. A null counts as false. Only the current batch is in memory.

import { isAllTrue, trueRows } from "../columns/select.js";
import { takeBatch } from "../columns/take.js";
import type { Batch } from "../columns/vector.js";
import type { Expression } from "../plan/expression.js";
import type { Projection } from "./evaluate.js";
import type { BorrowedBatches } from "./memory/borrowed.js";
import { mapBatches } from "./memory/streams.js";
import { projectionOver, type OperatorInput } from "./operator.js";

export function filter(input: OperatorInput, condition: Expression): BorrowedBatches {
  const test = projectionOver(input, [condition]);
  return mapBatches(input.batches, (batch) => filterBatch(batch, test));
}

/** The rows for which the one column of `test` is true. */
export function filterBatch(batch: Batch, test: Projection): Batch {
  const [passes] = test(batch).columns;
  return isAllTrue(passes) ? batch : takeBatch(batch, trueRows(passes));
}
