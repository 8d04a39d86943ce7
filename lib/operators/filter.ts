import { trueRows } from "../columns/select.js";
import { takeBatch } from "../columns/take.js";
import type { Batch } from "../columns/vector.js";
import type { Expression } from "../plan/expression.js";
import type { Projection } from "./evaluate.js";
import { projectionOver, type Batches, type Input } from "./operator.js";

/** The rows for which the one column of `test` is true. */
export function filterBatch(batch: Batch, test: Projection): Batch {
  const kept = trueRows(test(batch).columns[0]);
  return kept.length === batch.length ? batch : takeBatch(batch, kept);
}

export async function* filter(input: Input, condition: Expression): Batches {
  const test = projectionOver(input, [condition]);
  for await (const batch of input.batches) yield filterBatch(batch, test);
}
