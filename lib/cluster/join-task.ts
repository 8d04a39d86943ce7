import { concatBatches } from "../columns/concat.js";
import { kept } from "../columns/keep.js";
import { briefly, Loan } from "../columns/loan.js";
import { batchBytes } from "../columns/size.js";
import type { Batch } from "../columns/vector.js";
import { cartesianProduct } from "../operators/cartesian-product.js";
import { BuildSide, hashJoin } from "../operators/hash-join.js";
import type { Holding, TaskMemory } from "../operators/memory/task-memory.js";
import { type Batches, type Input } from "../operators/operator.js";
import { sortMergeJoin } from "../operators/sort-merge-join.js";
import { otherSide } from "../plan/join.js";
import { physicalOutput, type BroadcastQueryStage, type Join, type PhysicalPlan } from "../plan/physical.js";
import { nodesOf } from "../plan/tree.js";
import { SparkError } from "../values/errors.js";
import { formatBytes } from "../values/format.js";
import { readBroadcast } from "./broadcast-file.js";
import type { Partition } from "./task.js";

/** This executor's lookup table for each broadcast, built by the first task that needs it. */
const broadcasts = new Map<number, BuildSide>();

export function forgetOtherBroadcasts(plan: PhysicalPlan): void {
  const needed = nodesOf(plan).flatMap((node) => (node.kind === "BroadcastQueryStage" ? node.broadcastId : []));
  for (const [id, side] of broadcasts) if (!needed.includes(id) && broadcasts.delete(id)) side.release();
}

function broadcastSide(stage: BroadcastQueryStage, join: Join): BuildSide {
  const known = broadcasts.get(stage.broadcastId);
  if (known) return known;
  const loan = new Loan();
  const side = new BuildSide(readBroadcast(stage, loan), loan, stage.output, join.keys[join.build]);
  side.outliveTask();
  broadcasts.set(stage.broadcastId, side);
  return side;
}

/** A hash table cannot spill, so a side that outgrows memory ends the job. */
async function hashedSide(input: Input, join: Join, holding: Holding, memory: TaskMemory): Promise<BuildSide> {
  const [batches, pieces, whole]: [Batch[], Loan, Loan] = [[], new Loan(), new Loan()];
  let bytes = 0;
  for await (const batch of input.batches) {
    batches.push(kept(batch, pieces));
    holding.set((bytes += batchBytes(batch)));
    if (memory.isWithinBudget()) continue;
    throw new SparkError(
      "UNABLE_TO_ACQUIRE_MEMORY",
      `A shuffled hash join must hold a whole partition of one side, and this one has outgrown the executor's ${formatBytes(memory.totalBytes)}. ` +
        "Drop the shuffle_hash hint, since a sort-merge join can spill. Or raise spark.sql.shuffle.partitions or spark.executor.memory.",
    );
  }
  const rows = briefly(() => kept(concatBatches(batches, input.columns), whole));
  pieces.end();
  return new BuildSide(rows, whole, input.columns, join.keys[join.build]);
}

type Opener = (plan: PhysicalPlan, partition: Partition) => Input;

async function* inTurn(plan: PhysicalPlan, partitions: readonly Partition[], open: Opener): Batches {
  for (const partition of partitions) yield* open(plan, partition).batches;
}

/** Runs a join over its share of each side. */
export async function* runJoin(
  join: Join,
  { sides, share, index }: Partition & { kind: "join" },
  open: Opener,
  memory: TaskMemory,
): Batches {
  const [streamed, held] = [otherSide(join.build), join.build].map((side): Input => {
    const child = join.children[side];
    return { batches: inTurn(child, sides[side], open), columns: physicalOutput(child), partitionId: index };
  });
  if (join.kind === "SortMergeJoin") return yield* sortMergeJoin(streamed, held, join, memory);
  if (join.kind === "CartesianProduct") return yield* cartesianProduct(streamed, held, join, memory);
  const child = join.children[join.build];
  const holding = memory.holding();
  let build: BuildSide | undefined;
  try {
    build =
      child.kind === "BroadcastQueryStage" ? broadcastSide(child, join) : await hashedSide(held, join, holding, memory);
    holding.set(build.heldBytes);
    yield* hashJoin(streamed, build, join, share);
  } finally {
    if (child.kind !== "BroadcastQueryStage") build?.release();
    holding.set(0);
  }
}
