import { join } from "#platform";
import { storageLevelDescription, type StorageLevel } from "../../plan/stored-rows.js";
import type { LocalCluster } from "../local-cluster.js";
import type { CacheRecord } from "../../records/job.js";
import type { Partition } from "../task.js";
import type { BlockRecord } from "./block-directory.js";
import { sumOf } from "../../values/sum.js";

let storedCount = 0;

/** The driver's handle on the blocks of one cached DataFrame or RDD, or of a checkpoint. */
export class KeptBlocks {
  readonly id = storedCount++;
  readonly folders: readonly string[];

  /** A checkpoint with a `folder` keeps its blocks there. */
  constructor(
    readonly level: StorageLevel,
    private readonly cluster: LocalCluster,
    folder?: string,
  ) {
    this.folders = folder ? [join(folder, `checkpoint-${this.id}`)] : cluster.scratch.foldersFor(`cache-${this.id}`);
    cluster.pool.blocks.track(this.id);
  }

  get blocks(): BlockRecord[] {
    return this.cluster.pool.blocks.blocksOf(this.id);
  }

  /** Partitions that read a block, or else compute it from their `lineages`. With `isCut`, they have no lineage. */
  partitionsOver(lineages: readonly Partition[], isCut = false): Partition[] {
    const { id: storedId, level, folders } = this;
    return lineages.map((lineage, partition) => ({
      index: partition,
      kind: "stored",
      slot: { storedId, partition, level, diskPath: join(folders[partition % folders.length], `part-${partition}`) },
      lineage: isCut ? undefined : lineage,
      isLocated: level.useMemory && this.cluster.pool.blocks.find({ storedId, partition }) !== undefined,
    }));
  }

  toRecord(columns: readonly string[], numPartitions: number): CacheRecord {
    const partitions = this.blocks.flatMap(({ partition, executor, place, bytes }) =>
      place === "nowhere" ? [] : { partition, executor, place, bytes },
    );
    const bytesIn = (wanted: string): number => sumOf(partitions, ({ place, bytes }) => (place === wanted ? bytes : 0));
    const storageLevel = storageLevelDescription(this.level);
    return {
      columns,
      storageLevel,
      numPartitions,
      memoryBytes: bytesIn("memory"),
      diskBytes: bytesIn("disk"),
      partitions,
    };
  }

  release(): void {
    this.cluster.pool.unpersist(this.id);
  }
}
