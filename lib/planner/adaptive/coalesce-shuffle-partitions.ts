// CoalesceShufflePartitions lets one task read several small partitions of a shuffle that has been written. It packs
// neighbours into runs of about spark.sql.adaptive.advisoryPartitionSizeInBytes, or into smaller runs if that keeps
// every core busy.
//
// Example:
//   tickets.groupBy("state").count()
// Initial plan:
//   HashAggregate(keys=[state], functions=[count(1)])
//   +- Exchange hashpartitioning(state, 4), ENSURE_REQUIREMENTS
//      +- HashAggregate(keys=[state], functions=[partial_count(1)])
//         +- FileScan parquet [state]
// Final plan:
//   ResultQueryStage 1
//   +- HashAggregate(keys=[state], functions=[count(1)])
//      +- AQEShuffleRead coalesced
//         +- ShuffleQueryStage 0
//            +- Exchange hashpartitioning(state, 4), ENSURE_REQUIREMENTS
//               +- HashAggregate(keys=[state], functions=[partial_count(1)])
//                  +- FileScan parquet [state]
//
// A number of partitions that the user chose is left alone.
// Counter-example:
//   tickets.repartition(3, "state")
// Final plan:
//   ResultQueryStage 1
//   +- ShuffleQueryStage 0
//      +- Exchange hashpartitioning(state, 3), REPARTITION_BY_NUM
//         +- FileScan parquet [id,state,code,fine]
import { sum, sumOf } from "../../values/sum.js";
import { type PartitionRun } from "../../plan/partitioning.js";
import { bytesPerPartition, isShuffledJoin, type PhysicalPlan, type ShuffleQueryStage } from "../../plan/physical.js";
import type { Settings } from "../../plan/settings.js";
import { childrenOf, transformUp } from "../../plan/tree.js";
import { evenRuns } from "../../values/runs.js";

/** Packs neighbouring partitions into runs of about `target` bytes. A run under `least` joins its smaller neighbour. */
export function packPartitions(sizes: readonly number[], target: number, least: number): PartitionRun[] {
  const runs: { start: number; end: number; bytes: number }[] = [];
  let open = { start: 0, end: 0, bytes: 0 };
  const close = (intoPrevious: boolean): void => {
    const previous = intoPrevious ? runs.pop() : undefined;
    runs.push({ start: previous?.start ?? open.start, end: open.end, bytes: open.bytes + (previous?.bytes ?? 0) });
    open = { start: open.end, end: open.end, bytes: 0 };
  };
  for (const size of sizes) {
    if (open.end > open.start && open.bytes + size > target) {
      if (open.bytes >= least) close(false);
      else if (runs.length > 0 && runs[runs.length - 1].bytes < size) close(true);
    }
    open.end++;
    open.bytes += size;
  }
  close(open.bytes < least);
  return runs.map(({ start, end }) => ({ start, end }));
}

function mayCoalesce({ exchange }: ShuffleQueryStage): boolean {
  return exchange.origin !== "REPARTITION_BY_NUM" && exchange.partitioning.kind !== "single";
}

/**
 * The shuffles that a stage reads. Those that feed one shuffled join form a group, and must be cut at the same places.
 */
function shuffleGroups(plan: PhysicalPlan): ShuffleQueryStage[][] {
  if (plan.kind === "ShuffleQueryStage") return [[plan]];
  if (plan.kind === "AQEShuffleRead") return [];
  const groups = childrenOf(plan).flatMap(shuffleGroups);
  if (!isShuffledJoin(plan) || groups.length === 0) return groups;
  const all = groups.flat();
  return all.every(({ partitionCount }) => partitionCount === all[0].partitionCount) ? [all] : [];
}

/** The bytes of each partition, over shuffles that are read side by side. */
export function combinedSizes(shuffles: readonly ShuffleQueryStage[]): number[] {
  const ofEach = shuffles.map(bytesPerPartition);
  return ofEach[0].map((_, partition) => sumOf(ofEach, (sizes) => sizes[partition]));
}

/**
 * How to read the partitions of `sizes`. They get a share of the cores by their share of `allSizes`, the stage's input.
 */
export function runsFor(sizes: readonly number[], allSizes: readonly number[], settings: Settings): PartitionRun[] {
  if (!settings["spark.sql.adaptive.coalescePartitions.enabled"]) return evenRuns(sizes.length, sizes.length);
  const cores = settings["spark.sql.adaptive.coalescePartitions.parallelismFirst"]
    ? settings["spark.default.parallelism"]
    : 1;
  const least = settings["spark.sql.adaptive.coalescePartitions.minPartitionSize"];
  const tasks = Math.max(1, Math.round((cores * sum(sizes)) / (sum(allSizes) || 1)));
  const target = Math.min(Math.ceil(sum(sizes) / tasks), settings["spark.sql.adaptive.advisoryPartitionSizeInBytes"]);
  return packPartitions(sizes, Math.max(target, least), least);
}

export function coalesceShufflePartitions(stage: PhysicalPlan, settings: Settings): PhysicalPlan {
  const groups = shuffleGroups(stage).filter((group) => group.every(mayCoalesce));
  const allSizes = groups.flat().flatMap(bytesPerPartition);
  const runsOf = new Map<PhysicalPlan, PartitionRun[]>();
  for (const group of groups) {
    const sizes = combinedSizes(group);
    const runs = runsFor(sizes, allSizes, settings);
    if (runs.length < sizes.length) for (const shuffle of group) runsOf.set(shuffle, runs);
  }
  return transformUp(stage, (node): PhysicalPlan => {
    const runs = runsOf.get(node);
    return runs && node.kind === "ShuffleQueryStage"
      ? { kind: "AQEShuffleRead", how: "coalesced", runs, child: node }
      : node;
  });
}
