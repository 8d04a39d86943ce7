import { keepsUnmatched, needsAllOfOther, otherSide, SIDES, type Side } from "../../plan/join.js";
import type { Distribution } from "../../plan/partitioning.js";
import {
  bytesPerPartition,
  isExchange,
  isJoin,
  isShuffledJoin,
  type Join,
  type PhysicalPlan,
  type ShuffleQueryStage,
} from "../../plan/physical.js";
import { nodesOf, transformUp } from "../../plan/tree.js";
import { ensureRequirements, keepsPromise } from "../physical/ensure-requirements.js";
import type { PlanningContext } from "../rules/rule.js";

/** A side of a shuffled join without the sort that was added for it. */
export const unsorted = (join: Join, side: number): PhysicalPlan => {
  const child = join.children[side];
  return join.kind === "SortMergeJoin" && child.kind === "Sort" && !child.global ? child.child : child;
};

/** Spark judges by the size of its own row format: 8 bytes a row, 8 a column, and at least 8 more for a string. */
function rowBytes({ mapOutputs, output }: ShuffleQueryStage): number {
  const width = output.reduce((sum, { type }) => sum + (type === "string" ? 16 : 8), 8);
  return width * mapOutputs.reduce((sum, { records }) => sum + records, 0);
}

/** Spark's default for `spark.sql.adaptive.nonEmptyPartitionRatioForBroadcastJoin`. */
const LEAST_SHARE_WITH_ROWS = 0.2;

/** Most tasks of a shuffled join over such a side have nothing to do, which Spark counts as better than a broadcast. */
function isMostlyEmpty(plan: PhysicalPlan): boolean {
  const withRows =
    plan.kind === "ShuffleQueryStage"
      ? bytesPerPartition(plan).filter((bytes) => bytes > 0).length / plan.partitionCount
      : 0;
  return withRows > 0 && withRows < LEAST_SHARE_WITH_ROWS;
}

function asBroadcast(join: Join, threshold: number): Join {
  const children = SIDES.map((side) => unsorted(join, side));
  const sizes = children.map((child) => (child.kind === "ShuffleQueryStage" ? rowBytes(child) : Infinity));
  const decisive = (side: Side): Side => (keepsUnmatched(join.type, otherSide(side)) ? otherSide(side) : side);
  const small = SIDES.filter(
    (side) => sizes[side] <= threshold && !needsAllOfOther(join.type, side) && !isMostlyEmpty(children[decisive(side)]),
  );
  const build = small.findLast((side) => small.every((other) => sizes[side] <= sizes[other]));
  return build === undefined ? join : { ...join, kind: "BroadcastHashJoin", build, children };
}

const shufflesLeft = (plan: PhysicalPlan): number =>
  nodesOf(plan)
    .filter(isExchange)
    .filter(({ kind }) => kind === "Exchange").length;

/**
 * The planner only had an estimate, which a filter does not lower. Once a side is shuffled its size is known, and if it is
 * small after all the join becomes a broadcast. That saves the sorts, though not a shuffle that has been written.
 */
export function switchToBroadcast(plan: PhysicalPlan, context: PlanningContext, promised?: Distribution): PhysicalPlan {
  const threshold = context.settings["spark.sql.autoBroadcastJoinThreshold"];
  const switched = transformUp(plan, (node) =>
    isJoin(node) && isShuffledJoin(node) && !node.isHinted ? asBroadcast(node, threshold) : node,
  );
  if (switched === plan) return plan;
  const complete = ensureRequirements(switched, context);
  return shufflesLeft(complete) <= shufflesLeft(plan) && keepsPromise(complete, promised) ? complete : plan;
}
