// Turns a stage's plan into a chain of operators over one partition. This is where each kind of physical plan meets the
// code that runs it, so it is the place to start reading about execution.

import { threads } from "#platform";
import { decodeBlock } from "../columns/block.js";
import { batchBytes } from "../columns/size.js";
import { inBatches } from "../columns/take.js";
import { filter } from "../operators/filter.js";
import { generate } from "../operators/generate.js";
import { hashAggregate } from "../operators/hash-aggregate.js";
import { limit } from "../operators/limit.js";
import { mapInArquero } from "../operators/map-in-arquero.js";
import { lend, lendEach, view, type BorrowedBatches } from "../operators/memory/borrowed.js";
import { streamOf } from "../operators/memory/streams.js";
import type { TaskMemory } from "../operators/memory/task-memory.js";
import type { Batches, OperatorInput } from "../operators/operator.js";
import { expand, project } from "../operators/project.js";
import { range } from "../operators/range.js";
import { rddStep } from "../operators/rdd/rdd-step.js";
import { sample } from "../operators/sample.js";
import { sortAggregate } from "../operators/sort-aggregate.js";
import { sort, takeOrderedAndProject } from "../operators/sort.js";
import { window, windowGroupLimit } from "../operators/window/window.js";
import { physicalOutput, type PhysicalPlan, type StoredScan } from "../plan/physical.js";
import { childrenOf } from "../plan/tree.js";
import type { TaskMetrics } from "../records/metrics.js";
import { scanJdbc } from "../sources/jdbc/read.js";
import { scanFiles } from "../sources/scan-files.js";
import { SparkError } from "../values/errors.js";
import type { BlockStore } from "./cache/block-store.js";
import { blockKey } from "./cache/blocks.js";
import { runJoin } from "./join-task.js";
import type { RowTracer } from "./row-tracer.js";
import { readShuffle } from "./shuffle/reader.js";
import type { OperatorTally, Partition, PartitionOf, Task } from "./task.js";

export interface TaskContext {
  readonly metrics: TaskMetrics;
  readonly tallies: Map<PhysicalPlan, OperatorTally>;
  readonly tracer?: RowTracer;
  readonly cancelled: Int32Array;
  readonly memory: TaskMemory;
  readonly store: BlockStore;
  readonly fetched: Task["fetched"];
}

/** Chains a stage's operators over one partition. Nothing runs until the batches are pulled, and no batch is empty. */
export function openPartition(plan: PhysicalPlan, partition: Partition, context: TaskContext): OperatorInput {
  return { batches: measured(plan, partition, context), columns: physicalOutput(plan), partitionId: partition.index };
}

// The file formats work on plain batches, and keep none of them. These two casts are the border with that code.
const asBorrowed = (batches: Batches): BorrowedBatches => batches as unknown as BorrowedBatches;
export const asPlain = (batches: BorrowedBatches): Batches => batches as unknown as Batches;

function runOperator(plan: PhysicalPlan, partition: Partition, context: TaskContext): BorrowedBatches {
  const { memory, metrics } = context;
  const input = (): OperatorInput => openPartition(childrenOf(plan)[0], partition, context);

  /** The partition, which the scheduler made of the kind that this plan reads. */
  function partitionAs<Kind extends Partition["kind"]>(kind: Kind): PartitionOf<Kind> {
    if (partition.kind === kind) return partition as PartitionOf<Kind>;
    throw new Error(`A ${plan.kind} cannot read a partition of the kind "${partition.kind}".`);
  }

  switch (plan.kind) {
    // Leaves, where a stage's rows come from.
    case "FileScan":
      return asBorrowed(scanFiles(plan, partitionAs("files").splits, metrics));
    case "JDBCScan":
      return asBorrowed(scanJdbc(plan, partitionAs("jdbc").range, metrics));
    case "Range":
      return rangeRows(partitionAs("range"), metrics);
    case "LocalTableScan":
    case "OneRowRelation":
      return rowsFromDriver(plan, partitionAs("rows"));
    case "ShuffleQueryStage":
      return shuffledRows(plan, partitionAs("shuffle"), metrics);
    case "RDDSource":
      if (partition.kind === "shuffle") return shuffledRows(plan, partition, metrics);
      return rowsFromDriver(plan, partitionAs("rows"));
    case "InMemoryTableScan":
    case "ExistingRDD":
      // A DataFrame made from an RDD stores nothing, and reads its child.
      if (partition.kind === "parts") return partsInTurn(plan, partition, context);
      return storedRows(plan, partitionAs("stored"), context);

    // Operators with one child.
    case "Project":
      return project(input(), plan.columns);
    case "BatchEvalJS":
      return project(input(), [...physicalOutput(plan.child), ...plan.added]);
    case "Expand":
      return expand(input(), plan.projections);
    case "Filter":
      return filter(input(), plan.condition);
    case "Sample":
      return sample(input(), plan);
    case "Generate":
      return generate(input(), plan);
    case "Window":
      return window(input(), plan, memory);
    case "WindowGroupLimit":
      return windowGroupLimit(input(), plan);
    case "HashAggregate":
    case "ObjectHashAggregate":
      return hashAggregate(input(), plan, memory);
    case "SortAggregate":
      return sortAggregate(input(), plan);
    case "Sort":
      return sort(input(), plan.orders, memory);
    case "TakeOrderedAndProject":
      return takeOrderedAndProject(input(), plan);
    case "LocalLimit":
      return limit(input().batches, plan.count);
    case "GlobalLimit":
    case "CollectLimit":
      return limit(input().batches, plan.count, plan.offset);
    case "MapInArquero":
      return mapInArquero(input(), plan);
    case "RDDStep":
      return rddStep(input(), plan.operator, plan.name);
    case "AQEShuffleRead":
      // The scheduler has already merged or split the partitions.
      return input().batches;

    // Operators that read several partitions.
    case "Union":
    case "Coalesce":
      return partsInTurn(plan, partitionAs("parts"), context);
    case "SortMergeJoin":
    case "ShuffledHashJoin":
    case "BroadcastHashJoin":
    case "BroadcastNestedLoopJoin":
    case "CartesianProduct":
      return runJoin(plan, partitionAs("join"), (child, part) => openPartition(child, part, context), memory);

    // The scheduler replaces these before it makes tasks. A join reads its broadcast directly.
    case "Exchange":
    case "BroadcastExchange":
    case "ReusedExchange":
    case "TableCacheQueryStage":
    case "BroadcastQueryStage":
      throw new Error(`A ${plan.kind} cannot run in a task.`);
  }
}

async function* rangeRows({ bounds }: PartitionOf<"range">, metrics: TaskMetrics): BorrowedBatches {
  for (const batch of range(bounds)) {
    metrics.recordsRead += batch.length;
    yield batch;
  }
}

/** Rows that came in the task's own message. */
async function* rowsFromDriver(plan: PhysicalPlan, { blocks }: PartitionOf<"rows">): BorrowedBatches {
  for (const block of blocks) {
    const batch = decodeBlock(block, physicalOutput(plan));
    yield* lendEach(batch.objects ? [batch] : inBatches(batch));
  }
}

function shuffledRows(plan: PhysicalPlan, partition: PartitionOf<"shuffle">, metrics: TaskMetrics): BorrowedBatches {
  return streamOf(readShuffle(partition.mapOutputs, partition.run, physicalOutput(plan), metrics));
}

/** Partitions of the plan's children, one after the other. */
async function* partsInTurn(
  plan: PhysicalPlan,
  { parts }: PartitionOf<"parts">,
  context: TaskContext,
): BorrowedBatches {
  for (const { child, partition } of parts) yield* openPartition(childrenOf(plan)[child], partition, context).batches;
}

/** A partition of a cache or a checkpoint: from wherever it is stored, or else computed and stored for next time. */
async function* storedRows(scan: StoredScan, partition: PartitionOf<"stored">, context: TaskContext): BorrowedBatches {
  const { store, metrics } = context;
  const { all, output } = scan;
  const positions = output.map(({ id }) => all.findIndex((column) => column.id === id));
  const fetched = context.fetched.get(blockKey(partition.slot))?.map((block) => decodeBlock(block, all));
  const stored = fetched ?? store.read(partition.slot, all, metrics);
  for await (const batch of stored ?? computeAndStore(scan, partition, context)) {
    if (stored) metrics.cachedRecordsRead += batch.length;
    const rows = view(batch);
    yield lend({ ...rows, columns: positions.map((position) => rows.columns[position]) });
  }
}

function computeAndStore(
  { child, all }: StoredScan,
  { slot, lineage }: PartitionOf<"stored">,
  context: TaskContext,
): BorrowedBatches {
  if (!child || !lineage) {
    throw new SparkError(
      "CHECKPOINT_RDD_BLOCK_ID_NOT_FOUND",
      `Partition ${slot.partition} of a checkpoint is gone, and a checkpoint has no lineage to compute it from. Make the checkpoint again.`,
    );
  }
  const { batches } = openPartition(child, lineage, context);
  return context.store.fill(slot, batches, all, context.memory, context.metrics);
}

const MILLISECONDS_BETWEEN_BREAKS = 10;
let nextBreak = 0;

/**
 * Lets the executor read its messages. Another executor that needs a cached block would otherwise wait for the whole
 * task.
 */
async function takeBreak(): Promise<void> {
  await threads.yieldToMessages();
  nextBreak = performance.now() + MILLISECONDS_BETWEEN_BREAKS;
}

/**
 * Runs an operator, and tallies its rows, bytes and time for the job's record. Between batches, checks for
 * cancellation.
 */
async function* measured(plan: PhysicalPlan, partition: Partition, context: TaskContext): BorrowedBatches {
  const tally = context.tallies.get(plan) ?? { partitions: 0, rows: 0, bytes: 0, milliseconds: 0 };
  context.tallies.set(plan, tally);
  tally.partitions++;
  const trace = context.tracer?.watch(plan, partition.index);
  let resumed = performance.now();
  for await (const batch of runOperator(plan, partition, context)) {
    if (Atomics.load(context.cancelled, 0)) throw new SparkError("SPARK_JOB_CANCELLED", "The job was cancelled.");
    if (performance.now() > nextBreak) await takeBreak();
    const rows = view(batch);
    trace?.(rows);
    tally.rows += rows.length;
    // An RDD's values would have to be serialized to be weighed, so their size stays unknown.
    tally.bytes += rows.objects ? NaN : batchBytes(rows);
    tally.milliseconds += performance.now() - resumed;
    if (batch.length > 0) yield batch;
    resumed = performance.now();
  }
  tally.milliseconds += performance.now() - resumed;
}
