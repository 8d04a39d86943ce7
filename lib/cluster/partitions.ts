import { encodeBlock } from "../columns/block.js";
import { sliceBatch } from "../columns/take.js";
import { rangeLength } from "../plan/logical.js";
import { evenRuns } from "../plan/partitioning.js";
import {
  isJoin,
  type Physical,
  type PhysicalPlan,
  type ShuffleQueryStage,
  type ShuffleRead,
} from "../plan/physical.js";
import type { Settings } from "../plan/settings.js";
import { sharedPartitioning } from "../planner/physical/properties.js";
import { isSplittable } from "../sources/csv/bytes.js";
import { csvOptions } from "../sources/csv/options.js";
import { packFiles } from "../sources/splits.js";
import { joinPartitions } from "./join-partitions.js";
import type { Partition } from "./task.js";

function shuffleReads({ mapOutputs }: ShuffleQueryStage, runs: readonly ShuffleRead[]): Partition[] {
  return runs.map((run, index) => {
    const withRows = mapOutputs
      .slice(run.maps?.start, run.maps?.end)
      .filter(({ bytesPerPartition }) => bytesPerPartition.slice(run.start, run.end).some((bytes) => bytes > 0));
    return { index, kind: "shuffle", run, mapOutputs: withRows.map(({ path }) => path) };
  });
}

/** Each task takes a run of its child's partitions. No row moves, and there are never more tasks than before. */
function coalesced(partitions: readonly Partition[], count: number): Partition[] {
  // The plan above counts on the one partition that coalesce(1) promises, even over no input.
  return evenRuns(partitions.length, Math.max(Math.min(count, partitions.length), count === 1 ? 1 : 0)).map(
    ({ start, end }, index) => ({
      index,
      kind: "parts",
      parts: partitions.slice(start, end).map((partition) => ({ child: 0, partition })),
    }),
  );
}

function united(union: Physical<"Union">, settings: Settings): Partition[] {
  const sides = union.children.map((side, child) =>
    partitionsOf(side, settings).map((partition) => ({ child, partition })),
  );
  const groups = sharedPartitioning(union)
    ? sides[0].map((_, index) => sides.map((side) => side[index]))
    : sides.flat().map((part) => [part]);
  return groups.map((parts, index) => ({ index, kind: "parts", parts }));
}

/** The partitions of a stage: one task for each. The shuffles below it must have been written. */
export function partitionsOf(plan: PhysicalPlan, settings: Settings): Partition[] {
  if (isJoin(plan)) return joinPartitions(plan, (side) => partitionsOf(side, settings));
  switch (plan.kind) {
    case "FileScan": {
      const options = csvOptions(plan.table.source.options, "read");
      return packFiles(plan.table.files, (path) => isSplittable(path, options), settings).map((splits, index) => ({
        index,
        kind: "files",
        splits,
      }));
    }
    case "LocalTableScan": {
      const { batch } = plan;
      const runs = evenRuns(batch.length, Math.min(batch.length, settings["spark.default.parallelism"]));
      return runs.map(({ start, end }, index) => ({
        index,
        kind: "rows",
        block: encodeBlock(sliceBatch(batch, start, end)),
      }));
    }
    case "Range": {
      const { start: first, step } = plan.bounds;
      const length = rangeLength(plan.bounds);
      return evenRuns(length, length === 0 ? 0 : plan.partitions).map(({ start, end }, index) => ({
        index,
        kind: "range",
        bounds: { start: first + start * step, end: first + end * step, step },
      }));
    }
    case "ShuffleQueryStage":
      return shuffleReads(plan, evenRuns(plan.partitionCount, plan.partitionCount));
    case "AQEShuffleRead":
      return shuffleReads(plan.child, plan.runs);
    case "Coalesce":
      return coalesced(partitionsOf(plan.child, settings), plan.count);
    case "Union":
      return united(plan, settings);
    case "Exchange":
    case "BroadcastExchange":
    case "BroadcastQueryStage":
    case "ReusedExchange":
      throw new Error(`A ${plan.kind} cannot be cut into tasks.`);
    default:
      return partitionsOf(plan.child, settings);
  }
}
