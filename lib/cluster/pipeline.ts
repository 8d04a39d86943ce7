import { decodeBlock } from "../columns/block.js";
import { inBatches } from "../columns/take.js";
import { filter } from "../operators/filter.js";
import { hashAggregate } from "../operators/hash-aggregate.js";
import { limit } from "../operators/limit.js";
import { mapInArquero } from "../operators/map-in-arquero.js";
import type { Batches, Input } from "../operators/operator.js";
import { project } from "../operators/project.js";
import { range } from "../operators/range.js";
import { sortAggregate } from "../operators/sort-aggregate.js";
import { sort, takeOrderedAndProject } from "../operators/sort.js";
import { isJoin, physicalOutput, type PhysicalPlan } from "../plan/physical.js";
import { childrenOf } from "../plan/tree.js";
import { scanCsv } from "../sources/csv/scan.js";
import { SparkError } from "../values/errors.js";
import { runJoin } from "./join-task.js";
import type { TaskMetrics } from "./metrics.js";
import { readShuffle } from "./shuffle/reader.js";
import type { Partition } from "./task.js";

export interface TaskContext {
  readonly metrics: TaskMetrics;
  readonly outputRows: Map<PhysicalPlan, number>;
  readonly cancelled: Int32Array;
}

/** The rows of a leaf, or of an operator that only strings partitions together. */
async function* source(plan: PhysicalPlan, partition: Partition, context: TaskContext): Batches {
  const { metrics } = context;
  const columns = physicalOutput(plan);
  switch (partition.kind) {
    case "files":
      if (plan.kind === "FileScan") for (const split of partition.splits) yield* scanCsv(plan, split, metrics);
      return;
    case "rows":
      return yield* inBatches(decodeBlock(partition.block, columns));
    case "range":
      for (const batch of range(partition.bounds)) {
        metrics.recordsRead += batch.length;
        yield batch;
      }
      return;
    case "shuffle":
      return yield* readShuffle(partition.mapOutputs, partition.run, columns, metrics);
    case "join":
      if (isJoin(plan)) yield* runJoin(plan, partition, (child, part) => openPartition(child, part, context));
      return;
    case "parts":
      for (const part of partition.parts)
        yield* openPartition(childrenOf(plan)[part.child], part.partition, context).batches;
  }
}

function operator(plan: PhysicalPlan, partition: Partition, context: TaskContext): Batches {
  const input = (): Input => openPartition(childrenOf(plan)[0], partition, context);
  switch (plan.kind) {
    case "Project":
      return project(input(), plan.columns);
    case "Expand":
      return project(input(), ...plan.projections);
    case "Filter":
      return filter(input(), plan.condition);
    case "HashAggregate":
      return hashAggregate(input(), plan);
    case "SortAggregate":
      return sortAggregate(input(), plan);
    case "Sort":
      return sort(input(), plan.orders);
    case "TakeOrderedAndProject":
      return takeOrderedAndProject(input(), plan);
    case "LocalLimit":
    case "GlobalLimit":
    case "CollectLimit":
      return limit(input().batches, plan.count);
    case "MapInArquero":
      return mapInArquero(input(), plan.fn, plan.output);
    case "AQEShuffleRead":
      return input().batches;
    default:
      return source(plan, partition, context);
  }
}

/** Chains a stage's operators over one partition. Nothing runs until the batches are pulled, and none of them is empty. */
export function openPartition(plan: PhysicalPlan, partition: Partition, context: TaskContext): Input {
  async function* counted(): Batches {
    for await (const batch of operator(plan, partition, context)) {
      if (Atomics.load(context.cancelled, 0)) throw new SparkError("SPARK_JOB_CANCELLED", "The job was cancelled.");
      context.outputRows.set(plan, (context.outputRows.get(plan) ?? 0) + batch.length);
      if (batch.length > 0) yield batch;
    }
  }
  return { batches: counted(), columns: physicalOutput(plan), partitionId: partition.index };
}
