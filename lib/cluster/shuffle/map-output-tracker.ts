import { digest, dirname, fileSystem } from "#platform";
import { blocksIn } from "../../columns/block-file.js";
import type { PhysicalPlan } from "../../plan/physical.js";
import { SparkError } from "../../values/errors.js";
import type { Partition, RddShuffleSink, ShuffleSink } from "../task.js";
import { dataPath, indexPath } from "./files.js";
import { type MapOutput } from "./map-output.js";

/** What it takes to run a map stage's tasks again. */
export interface MapStage {
  readonly plan: PhysicalPlan;
  readonly sink: ShuffleSink | RddShuffleSink;
}

export interface TrackedOutput {
  readonly stage: MapStage;
  readonly partition: Partition;
  readonly output: MapOutput;
  readonly executor: number;
  /** Set once the output is lost: its fingerprint, which the output that replaces it must have too. */
  lost?: string;
  /** The run of the map task that is replacing a lost output. */
  recovery?: Promise<unknown>;
}

/**
 * Some reducers may have read the old output and the rest will read the new, so each must get the same rows from both.
 */
function fingerprintOf({ stage: { sink }, output }: TrackedOutput): string {
  const counts = output.rowsPerPartition.join();
  // Round robin gives the same counts whichever rows go where, so the bytes themselves must be compared.
  const isRoundRobin = (sink.kind === "shuffle" ? sink.partitioning : sink.partitioner).kind === "roundRobin";
  const path = dataPath(output.path);
  if (!isRoundRobin || !fileSystem.exists(path)) return counts;
  return `${counts} ${digest(blocksIn(path, 0, fileSystem.status(path).size, 1 << 20))}`;
}

/**
 * The driver's record of which executor wrote each map output. As on a cluster with no shuffle service, an executor's
 * outputs are lost with it.
 */
export class MapOutputTracker {
  private readonly outputs = new Map<string, TrackedOutput>();
  private hasLostAny = false;

  add(tracked: TrackedOutput): void {
    const { lost } = this.outputs.get(tracked.output.path) ?? {};
    if (lost && lost !== fingerprintOf(tracked))
      throw new SparkError(
        "STAGE_MATERIALIZATION_NOT_DETERMINISTIC",
        "Shuffle files were lost with their executor, and computing them again gave other rows. Use a seed in place of Math.random(), or checkpoint() before the shuffle.",
      );
    this.outputs.set(tracked.output.path, tracked);
  }

  loseExecutor(executor: number): void {
    for (const [path, tracked] of this.outputs) {
      if (tracked.executor !== executor || tracked.lost) continue;
      tracked.lost = fingerprintOf(tracked);
      this.hasLostAny = true;
      for (const file of [dataPath(path), indexPath(path)]) fileSystem.removeFile(file);
    }
  }

  /** The lost outputs that a task would read. `isKept` says which cached partitions need no lineage. */
  lostFor(partition: Partition, isKept: (stored: Partition & { kind: "stored" }) => boolean): TrackedOutput[] {
    const pathsOf = (part: Partition): readonly string[] => {
      if (part.kind === "parts") return part.parts.flatMap((each) => pathsOf(each.partition));
      if (part.kind === "join") return part.sides.flat().flatMap(pathsOf);
      if (part.kind === "stored") return part.lineage && !isKept(part) ? pathsOf(part.lineage) : [];
      return part.kind === "shuffle" ? part.mapOutputs : [];
    };
    const paths = new Set(this.hasLostAny ? pathsOf(partition) : []);
    return [...paths].flatMap((path) => this.outputs.get(path) ?? []).filter(({ lost }) => lost);
  }

  /** Forgets the outputs whose folder has been removed. */
  forgetRemoved(): void {
    const folders = new Set([...this.outputs.keys()].map(dirname));
    const removed = new Set([...folders].filter((folder) => !fileSystem.exists(folder)));
    for (const path of this.outputs.keys()) if (removed.has(dirname(path))) this.outputs.delete(path);
  }

  clear(): void {
    this.outputs.clear();
  }
}
