import { decodeBlock } from "../columns/block.js";
import { concatBatches } from "../columns/concat.js";
import { BuildSide, hashJoin } from "../operators/hash-join.js";
import { gather, type Batches, type Input } from "../operators/operator.js";
import { sortMergeJoin } from "../operators/sort-merge-join.js";
import { otherSide } from "../plan/join.js";
import { physicalOutput, type BroadcastQueryStage, type Join, type PhysicalPlan } from "../plan/physical.js";
import { nodesOf } from "../plan/tree.js";
import type { Partition } from "./task.js";

/** This executor's lookup table for each broadcast, built by the first task that needs it. */
const broadcasts = new Map<number, BuildSide>();

export function forgetOtherBroadcasts(plan: PhysicalPlan): void {
  const needed = nodesOf(plan).flatMap((node) => (node.kind === "BroadcastQueryStage" ? node.broadcastId : []));
  for (const id of broadcasts.keys()) if (!needed.includes(id)) broadcasts.delete(id);
}

function broadcastSide({ broadcastId, block, output }: BroadcastQueryStage, join: Join): BuildSide {
  const side = broadcasts.get(broadcastId) ?? new BuildSide(decodeBlock(block, output), output, join.keys[join.build]);
  broadcasts.set(broadcastId, side);
  return side;
}

/** Runs a join over its share of each side. */
export async function* runJoin(
  join: Join,
  { sides, share, index }: Partition & { kind: "join" },
  open: (plan: PhysicalPlan, partition: Partition) => Input,
): Batches {
  const [streamed, held] = [otherSide(join.build), join.build].map((side): Input => {
    const child = join.children[side];
    async function* inTurn(): Batches {
      for (const partition of sides[side]) yield* open(child, partition).batches;
    }
    return { batches: inTurn(), columns: physicalOutput(child), partitionId: index };
  });
  if (join.kind === "SortMergeJoin") return yield* sortMergeJoin(streamed, held, join);
  const child = join.children[join.build];
  const build =
    child.kind === "BroadcastQueryStage"
      ? broadcastSide(child, join)
      : new BuildSide(concatBatches(await gather(held.batches), held.columns), held.columns, join.keys[join.build]);
  yield* hashJoin(streamed, build, join, share);
}
