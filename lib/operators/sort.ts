import { concatBatches } from "../columns/concat.js";
import { sortedRows } from "../columns/order.js";
import { batchBytes, forKeeping } from "../columns/size.js";
import { compactBatch, takeBatch } from "../columns/take.js";
import { BATCH_ROWS, countRows, type Batch } from "../columns/vector.js";
import { keysOf, type SortOrder } from "../plan/expression.js";
import type { Physical } from "../plan/physical.js";
import { SortedRuns } from "./memory/sorted-runs.js";
import { handedOn } from "./memory/spill-file.js";
import type { TaskMemory } from "./memory/task-memory.js";
import { projectionOver, type Batches, type Input } from "./operator.js";
import { project } from "./project.js";

/** Sorting takes this much for each row beyond the row itself: its place and its key's rank, twice over. */
const SORTING_BYTES_PER_ROW = 16;

/** Sorts one partition, through the disk if it does not fit in memory. A global sort is this after a shuffle by range. */
export async function* sort(input: Input, orders: readonly SortOrder[], memory: TaskMemory): Batches {
  const runs = new SortedRuns(input.columns, projectionOver(input, keysOf(orders)), orders, memory);
  const held: Batch[] = [];
  let bytes = 0;
  const takeHeld = (): Batch => ((bytes = 0), concatBatches(held.splice(0), input.columns));
  const holding = memory.holding(() => runs.spill(takeHeld()));
  for await (const batch of input.batches) {
    held.push(forKeeping(batch));
    holding.set((bytes += batchBytes(batch) + SORTING_BYTES_PER_ROW * batch.length));
  }
  holding.set(0);
  const lastBytes = bytes;
  if (runs.isEmpty) return yield* handedOn(runs.sorted(takeHeld()), lastBytes, input.columns, memory);
  memory.counters.memoryBytesSpilled += lastBytes;
  runs.spill(takeHeld());
  yield* runs.merged();
}

/** The first `count` rows in order, without ever holding many more than that. */
export async function* topRows(input: Input, orders: readonly SortOrder[], count: number): Batches {
  const readKeys = projectionOver(input, keysOf(orders));
  const best = (batches: Batch[]): Batch => {
    const all = concatBatches(batches, input.columns);
    const order = sortedRows(readKeys(all).columns, orders, all.length);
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
