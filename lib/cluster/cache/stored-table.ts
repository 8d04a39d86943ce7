import { join } from "node:path";
import type { Attribute, SortOrder } from "../../plan/expression.js";
import { outputOf } from "../../plan/logical.js";
import type { Partitioning } from "../../plan/partitioning.js";
import { isStoredScan, type PhysicalPlan } from "../../plan/physical.js";
import { storageLevelDescription, type StorageLevel, type StoredRows } from "../../plan/stored-rows.js";
import type { TextTree } from "../../plan/text/tree-text.js";
import { nodesOf } from "../../plan/tree.js";
import { outputOrders, outputPartitionings } from "../../planner/physical/properties.js";
import type { PlannedQuery } from "../../planner/plan-query.js";
import { estimatedBytes } from "../../planner/size-estimate.js";
import type { LocalCluster } from "../local-cluster.js";
import type { CacheRecord } from "../metrics.js";
import { plannedTree, type FinishedPlan } from "../planned-text.js";
import { Scheduler, type Stage, type StoredSource } from "../scheduler.js";
import { removeFolders } from "../scratch.js";
import type { StageRunner } from "../stage-runner.js";
import type { Partition } from "../task.js";
import type { BlockRecord } from "./block-directory.js";

let storedCount = 0;

/**
 * The driver's side of one cache or checkpoint. The shuffles below it run once and their files stay, so a partition that has been
 * evicted is computed again from its last stage alone.
 */
export class StoredTable implements StoredSource {
  readonly id = storedCount++;
  readonly columns: readonly Attribute[];
  readonly isAdaptive: boolean;
  private readonly shuffleFolders: readonly string[];
  private readonly blockFolders: readonly string[];
  private preparing?: Promise<void>;
  private prepared?: { readonly stage: Stage; readonly finished: FinishedPlan };

  /** A checkpoint with a `folder` keeps its blocks there. */
  constructor(
    private readonly query: PlannedQuery,
    readonly level: StorageLevel,
    readonly isCheckpoint: boolean,
    private readonly cluster: LocalCluster,
    folder?: string,
  ) {
    this.columns = outputOf(query.logical);
    this.isAdaptive = query.isAdaptive;
    this.shuffleFolders = cluster.scratch.foldersFor(`lineage-${this.id}`);
    this.blockFolders = folder
      ? [join(folder, `checkpoint-${this.id}`)]
      : cluster.scratch.foldersFor(`cache-${this.id}`);
    cluster.pool.blocks.track(this.id);
  }

  get partitionings(): readonly Partitioning[] {
    return this.settledPlan ? outputPartitionings(this.settledPlan) : [];
  }

  get orders(): readonly (readonly SortOrder[])[] {
    return this.settledPlan ? outputOrders(this.settledPlan) : [];
  }

  get size(): StoredRows["size"] {
    if (!this.isComplete) return { bytes: estimatedBytes(this.query.logical) };
    const total = (amount: "rows" | "plainBytes"): number =>
      this.blocks.reduce((sum, { contents }) => sum + (contents?.[amount] ?? 0), 0);
    return { bytes: this.isCheckpoint ? estimatedBytes(this.query.logical) : total("plainBytes"), rows: total("rows") };
  }

  get blocks(): BlockRecord[] {
    return this.cluster.pool.blocks.blocksOf(this.id);
  }

  /** Whether every partition has been computed at some time. */
  get isComplete(): boolean {
    return this.blocks.length === this.prepared?.stage.partitions.length;
  }

  /** The caches that its own plan reads. */
  get inputs(): StoredTable[] {
    return this.isCut
      ? []
      : nodesOf(this.query.physical)
          .filter(isStoredScan)
          .map(({ stored }) => stored as StoredTable);
  }

  /** None until it has been prepared. */
  get partitions(): Partition[] {
    const { id: storedId, level, blockFolders, isCut } = this;
    return (this.prepared?.stage.partitions ?? []).map((lineage, partition) => ({
      index: partition,
      kind: "stored",
      slot: {
        storedId,
        partition,
        level,
        diskPath: join(blockFolders[partition % blockFolders.length], `part-${partition}`),
      },
      lineage: isCut ? undefined : lineage,
      isLocated: level.useMemory && this.cluster.pool.blocks.find({ storedId, partition }) !== undefined,
    }));
  }

  toRecord(): CacheRecord {
    const partitions = this.blocks.flatMap(({ partition, executor, place, bytes }) =>
      place === "nowhere" ? [] : { partition, executor, place, bytes },
    );
    const bytesIn = (wanted: string): number =>
      partitions.reduce((sum, { place, bytes }) => sum + (place === wanted ? bytes : 0), 0);
    return {
      columns: this.columns.map(({ name }) => name),
      storageLevel: storageLevelDescription(this.level),
      numPartitions: this.prepared?.stage.partitions.length ?? 0,
      memoryBytes: bytesIn("memory"),
      diskBytes: bytesIn("disk"),
      partitions,
    };
  }

  planTree(verbose: boolean): TextTree {
    return plannedTree(this.query, this.prepared?.finished, verbose);
  }

  async prepare(runner: StageRunner): Promise<PhysicalPlan | undefined> {
    // The job that was preparing it may fail or be cancelled, and then it is this one's turn.
    while (!this.prepared && this.preparing) await this.preparing.catch(() => undefined);
    if (!this.prepared) await (this.preparing = this.runShuffles(runner).finally(() => (this.preparing = undefined)));
    return this.isCut ? undefined : this.prepared?.stage.plan;
  }

  /** Frees the executors' memory. Its files stay until `removeFiles`, for whatever is still reading them. */
  release(): void {
    this.cluster.pool.unpersist(this.id);
  }

  removeFiles(): void {
    removeFolders([...this.shuffleFolders, ...this.blockFolders]);
  }

  /** A checkpoint that is whole has no lineage. */
  private get isCut(): boolean {
    return this.isCheckpoint && this.isComplete;
  }

  /** The plan, once adaptive execution can no longer change it. Spark never learns that of a checkpoint. */
  private get settledPlan(): PhysicalPlan | undefined {
    if (!this.isAdaptive) return this.query.physical;
    return this.isCheckpoint ? undefined : this.prepared?.finished.plan;
  }

  private async runShuffles(runner: StageRunner): Promise<void> {
    const scheduler = new Scheduler(this.query, runner, this.shuffleFolders);
    const plan = await scheduler.runShuffles();
    this.prepared = { stage: await scheduler.stageFor(plan), finished: { plan, queryStages: scheduler.queryStages } };
  }
}
