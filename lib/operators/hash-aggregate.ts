// Hash aggregate, which Spark calls HashAggregateExec, or ObjectHashAggregateExec when a function's state can grow.
//
// A hash table has one entry for each group, with each function's running state, such as a sum and a count for an
// average (aggregation.ts). Every row updates its group's entry. So memory grows with the number of groups, and not
// with the number of rows. A query usually runs this twice: a partial aggregate before the shuffle, and a final one
// that merges the states after it.
//
// If the groups outgrow memory, the table is sorted by key, spilled as a run, and started afresh. A group may then have
// a state in several runs. At the end the runs are merged, which brings those states together, and a sort aggregate
// combines them.

import { ascending, toAttribute } from "../plan/expression.js";
import type { AggregateFields, AggregateStep } from "../plan/physical.js";
import { Aggregation } from "./aggregation.js";
import { compileProjection } from "./evaluate.js";
import type { BorrowedBatches } from "./memory/borrowed.js";
import { GroupBuffer } from "./memory/group-buffer.js";
import { SortedRuns } from "./memory/sorted-runs.js";
import { streamOf } from "./memory/streams.js";
import type { TaskMemory } from "./memory/task-memory.js";
import type { OperatorInput } from "./operator.js";
import { sortAggregate } from "./sort-aggregate.js";

export async function* hashAggregate(input: OperatorInput, plan: AggregateFields, memory: TaskMemory): BorrowedBatches {
  // A spilled row is a group's keys and then its states.
  const keys = plan.keys.map(toAttribute);
  const spilledColumns = [...keys, ...plan.steps.flatMap(({ state }) => state)];
  const readKeys = compileProjection(keys, spilledColumns, input.partitionId);
  const runs = new SortedRuns({ columns: spilledColumns, readKeys, directions: keys.map(ascending) }, memory);
  const groups = new GroupBuffer(new Aggregation(plan, input), plan, runs, memory);

  // Adding a batch asks for memory for its new groups. If the task has none left, the groups spill as one more run.
  for await (const batch of input.batches) groups.add(batch);

  if (runs.isEmpty) {
    yield* groups.results();
  } else {
    groups.spillRest();
    const states = { ...input, columns: spilledColumns, batches: streamOf(runs.merged()) };
    yield* sortAggregate(states, { ...plan, keys, steps: plan.steps.map(readingStates) });
  }
}

/** The same step for input that is running states. Only a partial step reads rows, so only that one changes. */
function readingStates(step: AggregateStep): AggregateStep {
  return step.phase === "partial" ? { ...step, phase: "merge" } : step;
}
