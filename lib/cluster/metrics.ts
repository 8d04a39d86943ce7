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

const PEAKS: readonly string[] = ["peakExecutionMemory", "recordsInLargestFile"];

/** A figure that is unavailable for one part is so for the whole. */
function addedUp<T extends object>(zero: T, parts: readonly T[]): T {
  const totals = (Object.entries(zero) as [keyof T & string, number][]).map(([name, start]) => [
    name,
    parts.reduce(
      (total, part) => (PEAKS.includes(name) ? Math.max(total, part[name] as number) : total + (part[name] as number)),
      start,
    ),
  ]);
  return Object.fromEntries(totals);
}

export function totalMetrics(tasks: readonly { readonly stage: number; readonly metrics: TaskMetrics }[]): Metrics {
  const total = addedUp(
    noMetrics(),
    tasks.map(({ metrics }) => metrics),
  );
  return { numStages: new Set(tasks.map(({ stage }) => stage)).size, numTasks: tasks.length, ...total };
}

export const metricsOfJobs = (jobs: readonly { readonly metrics: Metrics }[]): Metrics =>
  addedUp(
    totalMetrics([]),
    jobs.map(({ metrics }) => metrics),
  );
