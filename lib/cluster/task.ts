import type { Batch } from "../columns/vector.js";
import type { JoinShare } from "../operators/hash-join.js";
import type { SortOrder } from "../plan/expression.js";
import type { Partitioning, PartitionRun } from "../plan/partitioning.js";
import type { MapOutput, PhysicalPlan } from "../plan/physical.js";
import type { Options, RangeBounds } from "../plan/query.js";
import type { JsonColumns } from "../sources/json/schema.js";
import type { FileSplit } from "../sources/splits.js";
import type { WriteTarget } from "../sources/write-files.js";
import type { DataType } from "../values/types.js";
import type { BlockSlot, BlockUpdate } from "./cache/blocks.js";
import type { TaskMetrics } from "./metrics.js";

// The messages between the driver and an executor. All of it is plain data.

/** Where the rows of one partition come from. */
export type Partition = { readonly index: number } & (
  | { readonly kind: "files"; readonly splits: readonly FileSplit[] }
  | { readonly kind: "rows"; readonly block: Uint8Array }
  | { readonly kind: "range"; readonly bounds: RangeBounds }
  | {
      readonly kind: "shuffle";
      readonly mapOutputs: readonly string[];
      readonly run: PartitionRun;
      readonly isLocated: boolean;
    }
  /** A partition of a cache or a checkpoint, and where its rows come from if it is not there. */
  | { readonly kind: "stored"; readonly slot: BlockSlot; readonly lineage?: Partition; readonly isLocated: boolean }
  /** The partitions of each side that one task joins. A broadcast side has none. */
  | { readonly kind: "join"; readonly sides: readonly (readonly Partition[])[]; readonly share: JoinShare }
  /** Partitions of an operator's children, read one after the other. This is all that coalesce and union are. */
  | { readonly kind: "parts"; readonly parts: readonly { readonly child: number; readonly partition: Partition }[] }
);

export interface ShuffleSink {
  readonly kind: "shuffle";
  readonly partitioning: Partitioning;
  /** For a shuffle by range, the last key of each partition but the final one. */
  readonly bounds?: Batch;
  /** The start of a map output's path, in each of the local folders. Tasks take turns among them. */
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
  | { readonly kind: "collect"; readonly limit: SizeLimit; readonly purpose?: "broadcast" }
  | { readonly kind: "count"; readonly purpose?: "cache" }
  | { readonly kind: "sample"; readonly orders: readonly SortOrder[]; readonly size: number }
  | { readonly kind: "write"; readonly target: WriteTarget }
  | { readonly kind: "inferTypes"; readonly options: Options }
  | { readonly kind: "inferJson"; readonly options: Options };

export interface SinkResults {
  shuffle: MapOutput;
  collect: Uint8Array[];
  count: number;
  sample: { readonly keys: Uint8Array; readonly rowsSeen: number };
  write: undefined;
  inferTypes: DataType[];
  inferJson: JsonColumns;
}

/** What all the tasks of a stage share. It goes to each executor once, since a plan may hold a large set of keys. */
export interface StageSpec {
  readonly id: number;
  readonly plan: PhysicalPlan;
  readonly sink: Sink;
  /** Shared memory, which the driver sets to 1 to stop the job's running tasks at their next batch. */
  readonly cancelled: Int32Array;
  readonly spillFolders: readonly string[];
}

export interface Task {
  readonly partition: Partition;
  /** Copies of the cached partitions that the task needs and another executor holds, by their keys. */
  readonly fetched: ReadonlyMap<string, readonly Uint8Array[]>;
}

export type Request =
  | { readonly kind: "task"; readonly stageId: number; readonly stage?: StageSpec; readonly task: Task }
  | { readonly kind: "fetch"; readonly key: string }
  | { readonly kind: "forgetStage"; readonly stageId: number }
  | { readonly kind: "unpersist"; readonly storedId: number };

export interface TaskReport {
  /** Milliseconds on a clock that all threads share. */
  readonly start: number;
  readonly metrics: TaskMetrics;
  /** The rows that each operator gave, parents first. Undefined for one that never ran. */
  readonly outputRows: readonly (number | undefined)[];
  readonly blockUpdates: readonly BlockUpdate[];
  readonly result?: SinkResults[Sink["kind"]];
  readonly error?: { readonly condition: string; readonly detail: string };
}

export const now = (): number => Number(process.hrtime.bigint()) / 1e6;
