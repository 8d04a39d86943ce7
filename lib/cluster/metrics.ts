import type { Statement } from "../plan/jdbc.js";

/** What one task did. The names are those of the sparkMeasure library, where it has one. */
export interface TaskMetrics {
  /** Milliseconds spent running, which over several tasks can add up to more than the time that passed. */
  executorRunTime: number;
  /** The part of that spent copying the values passed beside functions, and broadcast variables. */
  executorDeserializeTime: number;
  /** Plain values are copied for every task, and a broadcast variable once for each executor. */
  valueBytesDeserialized: number;
  broadcastBytesDeserialized: number;
  udfCalls: number;
  /** Garbage collections in the executor while the task ran, and their milliseconds. */
  gcCount: number;
  gcTime: number;
  /** From files, databases and ranges. What comes from a cache or a checkpoint is counted apart. */
  recordsRead: number;
  bytesRead: number;
  filesRead: number;
  /** Of a block file system: read from the executor's own node, and from another. */
  localBytesRead: number;
  remoteBytesRead: number;
  /** Of Parquet files. A row group is skipped when its statistics rule out the filter. */
  rowGroupsRead: number;
  rowGroupsSkipped: number;
  /** Put into a cache or a checkpoint, in memory or on disk. */
  bytesCached: number;
  cachedRecordsRead: number;
  /** The part of the cached data that had to be read back from disk. */
  cachedBytesReadFromDisk: number;
  shuffleRecordsRead: number;
  shuffleTotalBytesRead: number;
  /** One for each map output that had something for the task. */
  shuffleTotalBlocksFetched: number;
  shuffleRecordsWritten: number;
  shuffleBytesWritten: number;
  /** The size that the spilled data had in memory, and on disk. */
  memoryBytesSpilled: number;
  diskBytesSpilled: number;
  /** The most that sorts, aggregates, joins and the shuffle writer held at once. Over several tasks it is the largest. */
  peakExecutionMemory: number;
  recordsWritten: number;
  bytesWritten: number;
  filesWritten: number;
  /** Over several tasks it is the largest. */
  recordsInLargestFile: number;
  /** Bytes of rows sent to the driver. */
  resultSize: number;
}

export interface Metrics extends Readonly<TaskMetrics> {
  readonly numStages: number;
  readonly numTasks: number;
}

export interface TaskRecord {
  readonly stage: number;
  readonly partition: number;
  readonly executor: number;
  /** 0 for the first try. A failed attempt has a record of its own. */
  readonly attempt: number;
  readonly status: "succeeded" | "failed";
  /** Milliseconds since the job began. */
  readonly start: number;
  readonly end: number;
  readonly metrics: Readonly<TaskMetrics>;
  /** The SQL that it sent to read or write a database. */
  readonly statements: readonly Statement[];
}

export interface OperatorRecord {
  /** Such as `HashAggregate`. */
  readonly name: string;
  readonly outputRows: number;
}

export interface StageRecord {
  readonly id: number;
  /** Where its rows go. A `sample` stage reads keys ahead of a shuffle by range, to choose the ranges. A `cache` stage fills one. */
  readonly kind: "shuffle" | "broadcast" | "sample" | "cache" | "result";
  /** For a shuffle stage, its exchange's partitioning, such as `hashpartitioning(state, 200)`. */
  readonly exchange?: string;
  /** From the operator that reads the input to the last one. */
  readonly operators: readonly OperatorRecord[];
  readonly tasks: readonly TaskRecord[];
  readonly metrics: Metrics;
}

/** All that one action made the cluster do. */
export interface JobRecord {
  readonly id: number;
  /** Such as `collect`. */
  readonly action: string;
  readonly status: "succeeded" | "failed";
  /** The physical plan that ran, as `explain` prints it. */
  readonly plan: string;
  readonly executors: number;
  /** In milliseconds. */
  readonly duration: number;
  readonly stages: readonly StageRecord[];
  readonly tasks: readonly TaskRecord[];
  readonly metrics: Metrics;
}

/** One cache, as the Storage tab of Spark's UI lists it. */
export interface CacheRecord {
  /** For an RDD, its name alone. */
  readonly columns: readonly string[];
  readonly storageLevel: string;
  /** 0 until a job has begun to fill it. */
  readonly numPartitions: number;
  readonly memoryBytes: number;
  readonly diskBytes: number;
  /** The partitions that are kept now. Any other is computed when it is needed. */
  readonly partitions: readonly {
    readonly partition: number;
    readonly executor: number;
    readonly place: "memory" | "disk";
    readonly bytes: number;
  }[];
}

export function noMetrics(): TaskMetrics {
  return {
    executorRunTime: 0,
    executorDeserializeTime: 0,
    valueBytesDeserialized: 0,
    broadcastBytesDeserialized: 0,
    udfCalls: 0,
    gcCount: 0,
    gcTime: 0,
    recordsRead: 0,
    bytesRead: 0,
    filesRead: 0,
    localBytesRead: 0,
    remoteBytesRead: 0,
    rowGroupsRead: 0,
    rowGroupsSkipped: 0,
    bytesCached: 0,
    cachedRecordsRead: 0,
    cachedBytesReadFromDisk: 0,
    shuffleRecordsRead: 0,
    shuffleTotalBytesRead: 0,
    shuffleTotalBlocksFetched: 0,
    shuffleRecordsWritten: 0,
    shuffleBytesWritten: 0,
    memoryBytesSpilled: 0,
    diskBytesSpilled: 0,
    peakExecutionMemory: 0,
    recordsWritten: 0,
    bytesWritten: 0,
    filesWritten: 0,
    recordsInLargestFile: 0,
    resultSize: 0,
  };
}

export function totalMetrics(tasks: readonly TaskRecord[]): Metrics {
  const total = noMetrics();
  for (const name of Object.keys(total) as (keyof TaskMetrics)[]) {
    const isPeak = name === "peakExecutionMemory" || name === "recordsInLargestFile";
    for (const { metrics } of tasks)
      total[name] = isPeak ? Math.max(total[name], metrics[name]) : total[name] + metrics[name];
  }
  return { numStages: new Set(tasks.map(({ stage }) => stage)).size, numTasks: tasks.length, ...total };
}

/** The rows that a task took in, from wherever they came. */
export const rowsInto = ({ metrics }: TaskRecord): number =>
  metrics.recordsRead + metrics.shuffleRecordsRead + metrics.cachedRecordsRead;
