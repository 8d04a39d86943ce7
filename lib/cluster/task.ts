import type { Batch } from "../columns/vector.js";
import type { JoinShare } from "../operators/hash-join.js";
import type { FileWarning } from "../operators/task-scope.js";
import type { SortOrder } from "../plan/expression.js";
import type { JdbcRange, JdbcTarget } from "../plan/jdbc.js";
import type { Partitioning, PartitionRun } from "../plan/partitioning.js";
import type { BroadcastStatistics, ExchangeOrigin, PhysicalPlan } from "../plan/physical.js";
import type { Options, RangeBounds } from "../plan/query.js";
import type { RddPartitioner } from "../plan/rdd.js";
import type { CsvFindings } from "../sources/csv/inference/infer.js";
import type { JsonColumns } from "../sources/json/schema.js";
import type { FileSplit } from "../sources/splits.js";
import type { WriteTarget } from "../sources/write-files.js";
import type { BlockSlot, BlockUpdate } from "./cache/blocks.js";
import type { TaskMetrics } from "../records/metrics.js";
import type { RowTrace } from "../records/facts.js";
import type { Statement } from "../records/job.js";
import type { MapOutput } from "./shuffle/map-output.js";
import { clock } from "#platform";

// The messages between the driver and an executor. All of them are plain data, so that they can cross between threads.

/** The file from which each executor reads a broadcast's rows, as blocks. */
export interface BroadcastFile extends BroadcastStatistics {
  readonly path: string;
}

/** Where the rows of one partition come from. */
export type Partition = { readonly index: number } & PartitionSource;

export type PartitionOf<Kind extends Partition["kind"]> = Partition & { readonly kind: Kind };

type PartitionSource =
  /** `nodes` are the nodes of a block file system that hold much of the splits' data. */
  | { readonly kind: "files"; readonly splits: readonly FileSplit[]; readonly nodes?: readonly number[] }
  | { readonly kind: "jdbc"; readonly range?: JdbcRange }
  | { readonly kind: "rows"; readonly blocks: readonly Uint8Array[] }
  | { readonly kind: "range"; readonly bounds: RangeBounds }
  | {
      readonly kind: "shuffle";
      readonly mapOutputs: readonly string[];
      readonly run: PartitionRun;
      readonly isLocated: boolean;
    }
  /** A partition of a cache or a checkpoint, and the `lineage` that computes it if it is not stored. */
  | { readonly kind: "stored"; readonly slot: BlockSlot; readonly lineage?: Partition; readonly isLocated: boolean }
  /** The partitions of each side that one task joins. A broadcast side has none, but a file. */
  | {
      readonly kind: "join";
      readonly sides: readonly (readonly Partition[])[];
      readonly share: JoinShare;
      readonly broadcast?: BroadcastFile;
    }
  /** Partitions of an operator's children, read one after the other. This is all that coalesce and union are. */
  | { readonly kind: "parts"; readonly parts: readonly { readonly child: number; readonly partition: Partition }[] };

export interface ShuffleSink {
  readonly kind: "shuffle";
  readonly partitioning: Partitioning;
  readonly origin: ExchangeOrigin;
  /** For a shuffle by range, the last key of each partition but the final one. */
  readonly bounds?: Batch;
  /** The start of a map output's path, in each of the local folders. Tasks take turns among them. */
  readonly pathPrefixes: readonly string[];
}

export interface RddShuffleSink {
  readonly kind: "shuffleRdd";
  readonly partitioner: RddPartitioner;
  readonly pathPrefixes: readonly string[];
}

/** A cap on the bytes that all the tasks of a stage may send to the driver together. */
export interface SizeLimit {
  readonly bytes: number;
  /** Shared memory, in which the tasks add up what they have. */
  readonly total: BigInt64Array;
  readonly condition: string;
  readonly problem: string;
}

/** What a task does with its rows. */
export type Sink =
  | ShuffleSink
  | RddShuffleSink
  | { readonly kind: "collect"; readonly limit: SizeLimit; readonly purpose?: "broadcast" | "sample" | "subquery" }
  /** Once the `deadline` has passed, no more tasks start. */
  | { readonly kind: "count"; readonly purpose?: "cache"; readonly deadline?: number }
  | { readonly kind: "measure" }
  | { readonly kind: "sample"; readonly orders: readonly SortOrder[]; readonly size: number }
  | { readonly kind: "write"; readonly target: WriteTarget }
  /** With `readsFirst`, the rows are all read before any is written. */
  | { readonly kind: "insert"; readonly target: JdbcTarget; readonly readsFirst: boolean }
  | { readonly kind: "inferTypes"; readonly options: Options }
  | { readonly kind: "inferJson"; readonly options: Options };

/** The size of some rows, in bytes: as this engine caches them, and in Spark's row format. */
export interface RowSizes {
  /** The number of rows. */
  readonly rows: number;
  /** The bytes that they take as cached columns here. */
  readonly cachedBytes: number;
  /** The bytes that they take in Spark's row format, which its shuffles and broadcasts use. */
  readonly rowFormatBytes: number;
}

export interface SinkResults {
  shuffle: MapOutput;
  shuffleRdd: MapOutput;
  measure: RowSizes;
  collect: Uint8Array[];
  count: number;
  sample: { readonly keys: Uint8Array; readonly rowsSeen: number };
  /** The folders and buckets that got rows. */
  write: string[];
  insert: undefined;
  inferTypes: CsvFindings;
  inferJson: JsonColumns;
}

/**
 * What all the tasks of a stage share. The driver sends it to each executor once, since a plan may hold a large set of
 * keys.
 */
export interface StageSpec {
  readonly id: number;
  readonly plan: PhysicalPlan;
  readonly sink: Sink;
  /** Shared memory, which the driver sets to 1 to stop the job's running tasks at their next batch. */
  readonly cancelled: Int32Array;
  readonly spillFolders: readonly string[];
  /** The tasks send back the rows that enter and leave them, to be drawn. */
  readonly tracesRows: boolean;
}

export interface Task {
  readonly partition: Partition;
  /** 0 for the first try, 1 for the first retry, and so on. */
  readonly attempt: number;
  readonly executor: number;
  /** Copies of the cached partitions that the task needs and another executor holds, by their keys. */
  readonly fetched: ReadonlyMap<string, readonly Uint8Array[]>;
}

export type Request =
  | { readonly kind: "task"; readonly stageId: number; readonly stage?: StageSpec; readonly task: Task }
  | { readonly kind: "fetch"; readonly key: string }
  | { readonly kind: "cancelStage"; readonly stageId: number }
  | { readonly kind: "forgetStage"; readonly stageId: number }
  | { readonly kind: "forgetBroadcast"; readonly broadcastId: number }
  | { readonly kind: "unpersist"; readonly storedId: number };

/** What one operator did. Its time includes that of the operators below it. */
export interface OperatorTally {
  partitions: number;
  rows: number;
  bytes: number;
  milliseconds: number;
}

export interface TaskReport {
  /** When the task started, by `now`. */
  readonly start: number;
  readonly metrics: TaskMetrics;
  /** One tally for each operator, parents first. Undefined for one that never ran. */
  readonly tallies: readonly (OperatorTally | undefined)[];
  /** A trace names its operator by its position in `tallies`. */
  readonly traces?: readonly RowTrace[];
  readonly blockUpdates: readonly BlockUpdate[];
  /** What the task added to each accumulator, by id. */
  readonly accumulated: ReadonlyMap<number, unknown>;
  readonly statements: readonly Statement[];
  readonly fileWarnings: readonly FileWarning[];
  readonly result?: SinkResults[Sink["kind"]];
  readonly error?: { readonly condition: string; readonly detail: string };
}

/** Milliseconds on a clock that all threads share. */
export const now = (): number => clock.now();
