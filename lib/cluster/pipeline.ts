import { setImmediate } from "node:timers/promises";
import { decodeBlock } from "../columns/block.js";
import { batchBytes } from "../columns/size.js";
import { inBatches } from "../columns/take.js";
import { filter } from "../operators/filter.js";
import { generate } from "../operators/generate.js";
import { hashAggregate } from "../operators/hash-aggregate.js";
import { limit } from "../operators/limit.js";
import { mapInArquero } from "../operators/map-in-arquero.js";
import type { TaskMemory } from "../operators/memory/task-memory.js";
import { lasting, type Batches, type Input } from "../operators/operator.js";
import { project } from "../operators/project.js";
import { range } from "../operators/range.js";
import { rddStep } from "../operators/rdd/rdd-step.js";
import { sample } from "../operators/sample.js";
import { sortAggregate } from "../operators/sort-aggregate.js";
import { sort, takeOrderedAndProject } from "../operators/sort.js";
import { window, windowGroupLimit } from "../operators/window/window.js";
import { isJoin, isStoredScan, physicalOutput, type PhysicalPlan, type StoredScan } from "../plan/physical.js";
import { childrenOf } from "../plan/tree.js";
import { scanJdbc } from "../sources/jdbc/read.js";
import { scanFiles } from "../sources/scan-files.js";
import { SparkError } from "../values/errors.js";
import type { BlockStore } from "./cache/block-store.js";
import { blockKey } from "./cache/blocks.js";
import { runJoin } from "./join-task.js";
import type { TaskMetrics } from "../records/metrics.js";
import type { RowTracer } from "./row-tracer.js";
import { readShuffle } from "./shuffle/reader.js";
import type { OperatorTally, Partition, Task } from "./task.js";

export interface TaskContext {
  readonly metrics: TaskMetrics;
  readonly tallies: Map<PhysicalPlan, OperatorTally>;
  readonly tracer?: RowTracer;
  readonly cancelled: Int32Array;
  readonly memory: TaskMemory;
  readonly store: BlockStore;
  readonly fetched: Task["fetched"];
}

/** A partition of a cache: from wherever it is kept, or else computed from its lineage and kept for next time. */
async function* storedRows(
  scan: StoredScan,
  { slot, lineage }: Partition & { kind: "stored" },
  context: TaskContext,
): Batches {
  const { store, metrics, memory } = context;
  const { all, output, child } = scan;
  const positions = output.map(({ id }) => all.findIndex((column) => column.id === id));
  const kept =
    context.fetched.get(blockKey(slot))?.map((block) => decodeBlock(block, all)) ?? store.read(slot, all, metrics);
  const batches =
    kept ??
    (child && lineage && store.fill(slot, openPartition(child, lineage, context).batches, all, memory, metrics));
  if (!batches) {
    throw new SparkError(
      "CHECKPOINT_RDD_BLOCK_ID_NOT_FOUND",
      `Partition ${slot.partition} of a checkpoint is gone, and a checkpoint has no lineage to compute it from. Make the checkpoint again.`,
    );
  }
  for await (const batch of batches) {
    if (kept) metrics.cachedRecordsRead += batch.length;
    yield { ...batch, columns: positions.map((position) => batch.columns[position]) };
  }
}

/** The rows of a leaf, or of an operator that only strings partitions together. */
async function* source(plan: PhysicalPlan, partition: Partition, context: TaskContext): Batches {
  const { metrics } = context;
  const columns = physicalOutput(plan);
  switch (partition.kind) {
    case "files":
      if (plan.kind === "FileScan") yield* scanFiles(plan, partition.splits, metrics);
      return;
    case "jdbc":
      if (plan.kind === "JDBCScan") yield* scanJdbc(plan, partition.range, metrics);
      return;
    case "stored":
      if (isStoredScan(plan)) yield* storedRows(plan, partition, context);
      return;
    case "rows":
      for (const block of partition.blocks) {
        const batch = decodeBlock(block, columns);
        yield* batch.objects ? [batch] : inBatches(batch);
      }
      return;
    case "range":
      for (const batch of range(partition.bounds)) {
        metrics.recordsRead += batch.length;
        yield batch;
      }
      return;
    case "shuffle":
      return yield* readShuffle(partition.mapOutputs, partition.run, columns, metrics);
    case "join":
      if (isJoin(plan))
        yield* runJoin(plan, partition, (child, part) => openPartition(child, part, context), context.memory);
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
    case "BatchEvalJS":
      return project(input(), [...physicalOutput(plan.child), ...plan.added]);
    case "Sample":
      return sample(input(), plan);
    case "Generate":
      return generate(input(), plan);
    case "Window":
      return window(input(), plan);
    case "WindowGroupLimit":
      return windowGroupLimit(input(), plan);
    case "HashAggregate":
    case "ObjectHashAggregate":
      return hashAggregate(input(), plan, context.memory);
    case "SortAggregate":
      return sortAggregate(input(), plan);
    case "Sort":
      return sort(input(), plan.orders, context.memory);
    case "TakeOrderedAndProject":
      return takeOrderedAndProject(input(), plan);
    case "LocalLimit":
    case "GlobalLimit":
    case "CollectLimit":
      return limit(input().batches, plan.count);
    case "MapInArquero":
      return mapInArquero(lasting(input()), plan.fn, plan.output);
    case "RDDStep":
      return rddStep(input(), plan.operator, plan.name);
    case "AQEShuffleRead":
      return input().batches;
    default:
      return source(plan, partition, context);
  }
}

const MILLISECONDS_BETWEEN_BREAKS = 10;
let nextBreak = 0;

/** Lets the executor hand cached blocks to another one, which would otherwise wait for the whole task. */
async function takeBreak(): Promise<void> {
  await setImmediate();
  nextBreak = performance.now() + MILLISECONDS_BETWEEN_BREAKS;
}

/** An operator's batches, tallied for the job's record. */
async function* counted(plan: PhysicalPlan, partition: Partition, context: TaskContext): Batches {
  const tally = context.tallies.get(plan) ?? { partitions: 0, rows: 0, bytes: 0, milliseconds: 0 };
  context.tallies.set(plan, tally);
  tally.partitions++;
  const trace = context.tracer?.watch(plan, partition.index);
  let resumed = performance.now();
  for await (const batch of operator(plan, partition, context)) {
    if (Atomics.load(context.cancelled, 0)) throw new SparkError("SPARK_JOB_CANCELLED", "The job was cancelled.");
    if (performance.now() > nextBreak) await takeBreak();
    trace?.(batch);
    tally.rows += batch.length;
    // To weigh an RDD's values they would have to be serialized.
    tally.bytes += batch.objects ? NaN : batchBytes(batch);
    tally.milliseconds += performance.now() - resumed;
    if (batch.length > 0) yield batch;
    resumed = performance.now();
  }
  tally.milliseconds += performance.now() - resumed;
}

/** Chains a stage's operators over one partition. Nothing runs until the batches are pulled, and none of them is empty. */
export function openPartition(plan: PhysicalPlan, partition: Partition, context: TaskContext): Input {
  return { batches: counted(plan, partition, context), columns: physicalOutput(plan), partitionId: partition.index };
}
