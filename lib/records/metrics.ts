/** What one task did. The names are those of the sparkMeasure library, where it has one. */
export interface TaskMetrics {
  /** Milliseconds spent running, which over several tasks can add up to more than the time that passed. */
  executorRunTime: number;
  /** The milliseconds of the run time spent copying the values passed beside functions, and broadcast variables. */
  executorDeserializeTime: number;
  /** Bytes of the plain values passed beside functions, which are copied for every task. */
  valueBytesDeserialized: number;
  /** Bytes of broadcast variables, which are copied once for each executor. */
  broadcastBytesDeserialized: number;
  /** How many times a UDF was called, which is once for each row that reaches it. */
  udfCalls: number;
  /** Pairs of rows that joins tried, kept or not: those with equal keys, or every pair where a join has no key. */
  joinPairs: number;
  /** Garbage collections in the executor while a task ran. */
  gcCount: number;
  /** Milliseconds spent in those garbage collections. */
  gcTime: number;
  /** Rows that windows added to an aggregate. A frame whose start moves adds all its rows again for every result. */
  frameRows: number;
  /** Texts that functions such as `from_json` parsed, once for each call. Reading a JSON file does not count. */
  jsonParses: number;
  /** Rows read from files, databases and ranges. Those from a cache or a checkpoint are in `cachedRecordsRead`. */
  recordsRead: number;
  /** Bytes read from files and databases. Of Parquet, only the footers and the columns that were used count. */
  bytesRead: number;
  /** Files that were read. One that is split between tasks counts once. */
  filesRead: number;
  /** Bytes of a block file system that were read from the executor's own node. */
  localBytesRead: number;
  /** Bytes of a block file system that had to come from another node. */
  remoteBytesRead: number;
  /** Row groups of Parquet files that were read. */
  rowGroupsRead: number;
  /** Row groups of Parquet files that were not read, since their statistics ruled out the filter. */
  rowGroupsSkipped: number;
  /** Bytes put into a cache or a checkpoint, in memory or on disk. */
  bytesCached: number;
  /** Rows read from a cache or a checkpoint, instead of being computed again. */
  cachedRecordsRead: number;
  /** Bytes of cached data that had to be read back from disk. */
  cachedBytesReadFromDisk: number;
  /** Rows fetched from shuffles. A task that has far more than the others has a skewed key. */
  shuffleRecordsRead: number;
  /** Bytes fetched from shuffles. */
  shuffleTotalBytesRead: number;
  /** Pieces fetched from shuffles: one for each map output that had something for a task. */
  shuffleTotalBlocksFetched: number;
  /** Rows written to shuffles: the first figure to look at for how much data a job moved. */
  shuffleRecordsWritten: number;
  /** Bytes written to shuffles. Fewer or narrower columns lower it. */
  shuffleBytesWritten: number;
  /** The bytes that spilled data took in memory. Above 0, a task had more to hold than its memory allowed. */
  memoryBytesSpilled: number;
  /** The bytes that spilled data took on disk. */
  diskBytesSpilled: number;
  /**
   * The most that sorts, aggregates, joins and the shuffle writer held at once. Over several tasks it is the largest.
   */
  peakExecutionMemory: number;
  /** Rows written to files or to a database. */
  recordsWritten: number;
  /** Bytes written to files. */
  bytesWritten: number;
  /** Data files written, without markers such as `_SUCCESS`. */
  filesWritten: number;
  /** Rows in the fullest file that was written. */
  recordsInLargestFile: number;
  /** Bytes of rows sent to the driver. */
  resultSize: number;
}

/** Counters added up over the tasks of a stage or a job. One that a server does not report is NaN. */
export interface Metrics extends Readonly<TaskMetrics> {
  /** Stages that ran a task. Skipped ones do not count. */
  readonly numStages: number;
  /** Tasks that ran, with each attempt counted. */
  readonly numTasks: number;
}

export function noMetrics(): TaskMetrics {
  return {
    executorRunTime: 0,
    executorDeserializeTime: 0,
    valueBytesDeserialized: 0,
    broadcastBytesDeserialized: 0,
    udfCalls: 0,
    joinPairs: 0,
    gcCount: 0,
    gcTime: 0,
    frameRows: 0,
    jsonParses: 0,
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

/** Over several tasks, these counters are the largest value and not the sum. */
const PEAKS: readonly string[] = ["peakExecutionMemory", "recordsInLargestFile"];

/** Combines each counter over the parts. A counter that is NaN for one part is NaN for the whole. */
function addedUp<Counters extends Record<keyof Counters, number>>(
  zero: Counters,
  parts: readonly Counters[],
): Counters {
  const totals: Record<keyof Counters, number> = { ...zero };
  for (const name of Object.keys(zero) as (keyof Counters & string)[]) {
    const isPeak = PEAKS.includes(name);
    for (const part of parts) {
      totals[name] = isPeak ? Math.max(totals[name], part[name]) : totals[name] + part[name];
    }
  }
  return totals as Counters;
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
