import { lastRunStart } from "../columns/order.js";
import { sliceBatch } from "../columns/take.js";
import type { AggregateFields } from "../plan/physical.js";
import { Aggregation } from "./aggregation.js";
import type { Batches, Input } from "./operator.js";

/** Its input is sorted by key, so a group is finished once the key changes, and few groups are held at a time. */
export async function* sortAggregate(input: Input, plan: AggregateFields): Batches {
  const aggregation = new Aggregation(plan, input);
  for await (const batch of input.batches) {
    const lastGroupStart = lastRunStart(aggregation.readKeys(batch));
    if (lastGroupStart > 0) {
      aggregation.add(sliceBatch(batch, 0, lastGroupStart));
      yield aggregation.flush();
    }
    aggregation.add(sliceBatch(batch, lastGroupStart, batch.length));
  }
  yield aggregation.flush();
}
