import { inBatches } from "../columns/take.js";
import type { AggregateFields } from "../plan/physical.js";
import { Aggregation } from "./aggregation.js";
import type { Batches, Input } from "./operator.js";

/** Holds one entry for each group, however many rows come in. */
export async function* hashAggregate(input: Input, plan: AggregateFields): Batches {
  const aggregation = new Aggregation(plan, input);
  for await (const batch of input.batches) aggregation.add(batch);
  yield* inBatches(aggregation.flush());
}
