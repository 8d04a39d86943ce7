import { needsAllOfOther, otherSide, SIDES } from "../../plan/join.js";
import {
  bytesPerPartition,
  isJoin,
  isShuffledJoin,
  type Join,
  type PhysicalPlan,
  type ShuffleQueryStage,
  type ShuffleRead,
} from "../../plan/physical.js";
import type { Settings } from "../../plan/settings.js";
import { transformUp } from "../../plan/tree.js";
import { packPartitions, runsFor } from "./coalesce-shuffle-partitions.js";

/** A side of a shuffled join without the sort that was added for it. */
function unsorted(join: Join, side: number): PhysicalPlan {
  const child = join.children[side];
  return join.kind === "SortMergeJoin" && child.kind === "Sort" && !child.global ? child.child : child;
}

/** For each partition, the pieces to read it in. A skewed one is cut between map outputs, and any other is one piece. */
function piecesOf(stage: ShuffleQueryStage, maySplit: boolean, settings: Settings): ShuffleRead[][] {
  const sizes = bytesPerPartition(stage);
  const sorted = sizes.toSorted((a, b) => a - b);
  const median = (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
  const limit = Math.max(
    median * settings["spark.sql.adaptive.skewJoin.skewedPartitionFactor"],
    settings["spark.sql.adaptive.skewJoin.skewedPartitionThresholdInBytes"],
  );
  const ordinary = sizes.filter((size) => size <= limit);
  const target = Math.max(
    settings["spark.sql.adaptive.advisoryPartitionSizeInBytes"],
    ordinary.reduce((sum, size) => sum + size, 0) / ordinary.length,
  );
  return sizes.map((size, start) => {
    const whole = { start, end: start + 1 };
    const byMap =
      maySplit && size > limit
        ? packPartitions(
            stage.mapStatistics.map((output) => output.bytesPerPartition[start]),
            target,
            target / 5,
          )
        : [];
    return byMap.length > 1 ? byMap.map((maps) => ({ ...whole, maps })) : [whole];
  });
}

function split(join: Join, settings: Settings): Join {
  const stages = SIDES.map((side) => unsorted(join, side));
  if (!stages.every((stage) => stage.kind === "ShuffleQueryStage")) return join;
  if (stages.some(({ exchange }) => exchange.origin !== "ENSURE_REQUIREMENTS")) return join;
  // Each piece meets the whole of the other side's partition, so that side must not depend on seeing all of this one.
  const pieces = SIDES.map((side) => piecesOf(stages[side], !needsAllOfOther(join.type, otherSide(side)), settings));
  const isSkewed = (partition: number): boolean => pieces.some((side) => side[partition].length > 1);
  if (!pieces[0].some((_, partition) => isSkewed(partition))) return join;

  const sizes = stages.map(bytesPerPartition).reduce((left, right) => left.map((size, index) => size + right[index]));
  const pairs: ShuffleRead[][] = [];
  for (let start = 0, end = 0; start < sizes.length; start = end) {
    while (end < sizes.length && !isSkewed(end)) end++;
    if (end === start) pairs.push(...pieces[0][end].flatMap((left) => pieces[1][start].map((right) => [left, right])));
    else
      pairs.push(
        ...runsFor(sizes.slice(start, end), sizes, settings).map((run) =>
          SIDES.map(() => ({ start: start + run.start, end: start + run.end })),
        ),
      );
    end = Math.max(end, start + 1);
  }
  const children = SIDES.map((side) => {
    const runs = pairs.map((pair) => pair[side]);
    const how = [
      runs.some(({ start, end }) => end - start > 1) && "coalesced",
      runs.some(({ maps }) => maps) && "skewed",
    ]
      .filter(Boolean)
      .join(" and ");
    const read: PhysicalPlan = { kind: "AQEShuffleRead", how, runs, child: stages[side] };
    const child = join.children[side];
    return child.kind === "Sort" ? { ...child, child: read } : read;
  });
  return { ...join, children, isSkewed: true };
}

/** Gives a partition that is far larger than the others to several tasks. */
export function splitSkewedPartitions(stage: PhysicalPlan, settings: Settings): PhysicalPlan {
  if (!settings["spark.sql.adaptive.skewJoin.enabled"]) return stage;
  return transformUp(stage, (node) => (isJoin(node) && isShuffledJoin(node) ? split(node, settings) : node));
}
