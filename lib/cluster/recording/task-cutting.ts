import { otherSide } from "../../plan/join.js";
import { isBroadcastJoin, isJoin, type PhysicalPlan } from "../../plan/physical.js";
import type { Settings } from "../../plan/settings.js";
import { childrenOf } from "../../plan/tree.js";
import { FORMATS } from "../../sources/formats.js";
import type { TaskCutting } from "../../records/facts.js";

/** The operators whose partitions are the stage's tasks. */
function deciders(plan: PhysicalPlan): PhysicalPlan[] {
  if (isJoin(plan) && isBroadcastJoin(plan)) return deciders(plan.children[otherSide(plan.build)]);
  const children = childrenOf(plan);
  const decides =
    children.length === 0 || ["Coalesce", "AQEShuffleRead", "InMemoryTableScan", "LocalLimit"].includes(plan.kind);
  return decides ? [plan] : children.flatMap(deciders);
}

/** Undefined where the code or the data has fixed the number of tasks. */
export function taskCutting(plan: PhysicalPlan, settings: Settings): TaskCutting | undefined {
  const leaves = deciders(plan);
  const [first] = leaves;
  if (leaves.length === 1 && first.kind === "FileScan" && !first.buckets?.isUsed) {
    const { files, source } = first.table;
    if (!files.every(({ path }) => FORMATS[source.format].isSplittable(path, source.options))) return undefined;
    return {
      by: "splits",
      bytes: files.reduce((sum, { bytes }) => sum + bytes, 0),
      leastBytes: settings["spark.sql.files.openCostInBytes"],
      mostBytes: settings["spark.sql.files.maxPartitionBytes"],
    };
  }
  const stages = leaves.flatMap((leaf) => (leaf.kind === "AQEShuffleRead" ? (leaf.child.stageId ?? []) : []));
  if (stages.length < leaves.length) return undefined;
  return {
    by: "adaptive",
    stages,
    leastBytes: settings["spark.sql.adaptive.coalescePartitions.minPartitionSize"],
    mostBytes: settings["spark.sql.adaptive.advisoryPartitionSizeInBytes"],
  };
}
