import { concatBatches } from "../columns/concat.js";
import { sortedRows } from "../columns/order.js";
import { compactBatch, takeBatch } from "../columns/take.js";
import { BATCH_ROWS, countRows, type Batch } from "../columns/vector.js";
import { keysOf, type SortOrder } from "../plan/expression.js";
import type { Physical } from "../plan/physical.js";
import { gather, projectionOver, type Batches, type Input } from "./operator.js";
import { project } from "./project.js";

function sorter(input: Input, orders: readonly SortOrder[]): (batches: Batch[]) => { all: Batch; order: Int32Array } {
  const keys = projectionOver(input, keysOf(orders));
  return (batches) => {
    const all = concatBatches(batches, input.columns);
    return { all, order: sortedRows(keys(all).columns, orders, all.length) };
  };
}

/** Sorts one partition. A global sort is this after a shuffle by range. */
export async function* sort(input: Input, orders: readonly SortOrder[]): Batches {
  const { all, order } = sorter(input, orders)(await gather(input.batches));
  for (let start = 0; start < all.length; start += BATCH_ROWS)
    yield takeBatch(all, order.subarray(start, start + BATCH_ROWS));
}

/** The first `count` rows in order, without ever holding many more than that. */
export async function* topRows(input: Input, orders: readonly SortOrder[], count: number): Batches {
  const sortAll = sorter(input, orders);
  const best = (batches: Batch[]): Batch => {
    const { all, order } = sortAll(batches);
    return compactBatch(takeBatch(all, order.subarray(0, count)));
  };
  let candidates: Batch[] = [];
  for await (const batch of input.batches) {
    candidates.push(batch);
    if (countRows(candidates) >= 2 * count + BATCH_ROWS) candidates = [best(candidates)];
  }
  yield best(candidates);
}

export function takeOrderedAndProject(
  input: Input,
  { orders, count, columns }: Physical<"TakeOrderedAndProject">,
): Batches {
  return project({ ...input, batches: topRows(input, orders, count) }, columns);
}
