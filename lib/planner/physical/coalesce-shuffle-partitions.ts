import { satisfies, type Distribution, type PartitionRun } from "../../plan/partitioning.js";
import { bytesPerPartition, type PhysicalPlan, type ShuffleQueryStage } from "../../plan/physical.js";
import type { Settings } from "../../plan/settings.js";
import { nodesOf, transformUp } from "../../plan/tree.js";
import { meetsRequirements } from "./ensure-requirements.js";
import { outputPartitionings } from "./properties.js";

const sum = (sizes: readonly number[]): number => sizes.reduce((total, size) => total + size, 0);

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
 * Adaptive execution's first trick: once a shuffle is written its real sizes are known, and one task can read several
 * small partitions. `promised` is a spread that the user asked of the result, which must survive.
 */
export function coalesceShufflePartitions(
  stage: PhysicalPlan,
  settings: Settings,
  promised?: Distribution,
): PhysicalPlan {
  if (!settings["spark.sql.adaptive.coalescePartitions.enabled"]) return stage;
  const shuffles = nodesOf(stage)
    .filter((node) => node.kind === "ShuffleQueryStage")
    .filter(mayCoalesce);
  const allBytes = sum(shuffles.flatMap(bytesPerPartition));
  const cores = settings["spark.sql.adaptive.coalescePartitions.parallelismFirst"]
    ? settings["spark.default.parallelism"]
    : 1;
  const least = settings["spark.sql.adaptive.coalescePartitions.minPartitionSize"];

  const coalesced = transformUp(stage, (node): PhysicalPlan => {
    if (node.kind !== "ShuffleQueryStage" || !mayCoalesce(node)) return node;
    const sizes = bytesPerPartition(node);
    // The sides of a union share the cores by size.
    const tasks = Math.max(1, Math.round((cores * sum(sizes)) / (allBytes || 1)));
    const target = Math.min(Math.ceil(sum(sizes) / tasks), settings["spark.sql.adaptive.advisoryPartitionSizeInBytes"]);
    const runs = packPartitions(sizes, Math.max(target, least), least);
    return runs.length < sizes.length ? { kind: "AQEShuffleRead", runs, child: node } : node;
  });
  const keepsPromise =
    !promised || outputPartitionings(coalesced).some((partitioning) => satisfies(partitioning, promised));
  return keepsPromise && meetsRequirements(coalesced) ? coalesced : stage;
}
