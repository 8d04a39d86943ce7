// Opens the two sides of a join for one task, and hands them to the join's operator.

import { cartesianProduct } from "../operators/cartesian-product.js";
import { hashJoin, shuffledHashJoin } from "../operators/hash-join.js";
import type { BorrowedBatches } from "../operators/memory/borrowed.js";
import { buildFromBroadcast, type BuildSide } from "../operators/memory/build-side.js";
import type { TaskMemory } from "../operators/memory/task-memory.js";
import type { OperatorInput } from "../operators/operator.js";
import { sortMergeJoin } from "../operators/sort-merge-join.js";
import { otherSide, type Side } from "../plan/join.js";
import { physicalOutput, type Join, type PhysicalPlan } from "../plan/physical.js";
import { nodesOf } from "../plan/tree.js";
import { readBroadcast } from "./broadcast-file.js";
import { type BroadcastFile, type Partition, type PartitionOf } from "./task.js";

type Opener = (plan: PhysicalPlan, partition: Partition) => OperatorInput;

export function runJoin(
  join: Join,
  { sides, share, index, broadcast }: PartitionOf<"join">,
  open: Opener,
  memory: TaskMemory,
): BorrowedBatches {
  function inputOf(side: Side): OperatorInput {
    const child = join.children[side];
    return { batches: inTurn(child, sides[side], open), columns: physicalOutput(child), partitionId: index };
  }
  const streamed = inputOf(otherSide(join.build));
  switch (join.kind) {
    case "SortMergeJoin":
      return sortMergeJoin(streamed, inputOf(join.build), join, memory);
    case "CartesianProduct":
      return cartesianProduct(streamed, inputOf(join.build), join, memory);
    case "ShuffledHashJoin":
      return shuffledHashJoin(streamed, inputOf(join.build), join, share, memory);
    case "BroadcastHashJoin":
    case "BroadcastNestedLoopJoin":
      return hashJoin(streamed, broadcastSide(join, broadcast, memory), join, share, memory);
  }
}

async function* inTurn(plan: PhysicalPlan, partitions: readonly Partition[], open: Opener): BorrowedBatches {
  for (const partition of partitions) yield* open(plan, partition).batches;
}

/** This executor's hash table for each broadcast, built by the first task that needs it. */
const broadcasts = new Map<number, BuildSide>();

function broadcastSide(join: Join, file: BroadcastFile | undefined, memory: TaskMemory): BuildSide {
  const stage = join.children[join.build];
  if (stage.kind !== "BroadcastQueryStage" || !file)
    throw new Error(`A ${join.kind} cannot build from a ${stage.kind}.`);
  const known = broadcasts.get(stage.broadcastId);
  if (known) return known;
  const broadcast = { ...file, readBlocks: () => readBroadcast(file) };
  const side = buildFromBroadcast(broadcast, stage.output, join.keys[join.build], memory);
  broadcasts.set(stage.broadcastId, side);
  return side;
}

/** Frees the hash tables of the broadcasts that `plan` does not read. */
export function forgetOtherBroadcasts(plan: PhysicalPlan): void {
  const needed = nodesOf(plan).flatMap((node) => (node.kind === "BroadcastQueryStage" ? node.broadcastId : []));
  for (const [id, side] of broadcasts) {
    if (needed.includes(id)) continue;
    broadcasts.delete(id);
    side.release();
  }
}
