// Sort aggregate, which Spark calls SortAggregateExec. Its input is sorted by key, so a group is finished as soon as
// the key changes. Only the groups of the current batch are in memory, and it never spills.

import { lastRunStart } from "../columns/order.js";
import type { AggregateFields } from "../plan/physical.js";
import { Aggregation } from "./aggregation.js";
import { lend, sliceRows, withColumns, type BorrowedBatches } from "./memory/borrowed.js";
import type { OperatorInput } from "./operator.js";

export async function* sortAggregate(input: OperatorInput, plan: AggregateFields): BorrowedBatches {
  const aggregation = new Aggregation(plan, input);
  for await (const batch of input.batches) {
    // The last group of a batch may go on in the next one. Every group before it is finished.
    const lastGroupStart = withColumns(batch, (rows) => lastRunStart(aggregation.readKeys(rows)));
    if (lastGroupStart > 0) {
      aggregation.add(sliceRows(batch, 0, lastGroupStart));
      yield lend(aggregation.flush());
    }
    aggregation.add(sliceRows(batch, lastGroupStart, batch.length));
  }
  yield lend(aggregation.flush());
}
