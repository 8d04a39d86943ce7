import { lent } from "../columns/loan.js";
import { isAllTrue, trueRows } from "../columns/select.js";
import { takeBatch } from "../columns/take.js";
import type { Batch } from "../columns/vector.js";
import type { Expression } from "../plan/expression.js";
import type { Projection } from "./evaluate.js";
import { projectionOver, type Batches, type Input } from "./operator.js";

/** The rows for which the one column of `test` is true. */
export function filterBatch(batch: Batch, test: Projection): Batch {
  const [passes] = test(batch).columns;
  return isAllTrue(passes) ? batch : takeBatch(batch, trueRows(passes));
}

export async function* filter(input: Input, condition: Expression): Batches {
  const test = projectionOver(input, [condition]);
  for await (const batch of input.batches) yield* lent(() => filterBatch(batch, test));
}
