import type { Batch } from "../columns/vector.js";
import type { JoinShare } from "../operators/hash-join.js";
import type { SortOrder } from "../plan/expression.js";
import type { Partitioning, PartitionRun } from "../plan/partitioning.js";
import type { MapOutput, PhysicalPlan } from "../plan/physical.js";
import type { Options, RangeBounds } from "../plan/query.js";
import type { FileSplit } from "../sources/splits.js";
import type { WriteTarget } from "../sources/write-files.js";
import type { DataType } from "../values/types.js";
import type { TaskMetrics } from "./metrics.js";

// The messages between the driver and an executor. All of it is plain data.

/** Where the rows of one partition come from. */
export type Partition = { readonly index: number } & (
  | { readonly kind: "files"; readonly splits: readonly FileSplit[] }
  | { readonly kind: "rows"; readonly block: Uint8Array }
  | { readonly kind: "range"; readonly bounds: RangeBounds }
  | { readonly kind: "shuffle"; readonly mapOutputs: readonly string[]; readonly run: PartitionRun }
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
  /** The start of the path of each map output. */
  readonly pathPrefix: string;
}

/** What a task does with its rows. */
export type Sink =
  | ShuffleSink
  | { readonly kind: "collect"; readonly forBroadcast?: true }
  | { readonly kind: "count" }
  | { readonly kind: "sample"; readonly orders: readonly SortOrder[]; readonly size: number }
  | { readonly kind: "write"; readonly target: WriteTarget }
  | { readonly kind: "inferTypes"; readonly options: Options };

export interface SinkResults {
  shuffle: MapOutput;
  collect: Uint8Array[];
  count: number;
  sample: { readonly keys: Uint8Array; readonly rowsSeen: number };
  write: undefined;
  inferTypes: DataType[];
}

export interface Task {
  /** The operators of one stage. */
  readonly plan: PhysicalPlan;
  readonly partition: Partition;
  readonly sink: Sink;
  /** Shared memory, which the driver sets to 1 to stop the job's running tasks at their next batch. */
  readonly cancelled: Int32Array;
}

export interface TaskReport {
  /** Milliseconds on a clock that all threads share. */
  readonly start: number;
  readonly metrics: TaskMetrics;
  /** The rows that each operator gave, parents first. */
  readonly outputRows: readonly number[];
  readonly result?: SinkResults[Sink["kind"]];
  readonly error?: { readonly condition: string; readonly detail: string };
}

export const now = (): number => Number(process.hrtime.bigint()) / 1e6;
