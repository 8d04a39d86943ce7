/** What one task did. The names are those of the sparkMeasure library, where it has one. */
export interface TaskMetrics {
  /** Milliseconds spent running, which over several tasks can add up to more than the time that passed. */
  executorRunTime: number;
  recordsRead: number;
  bytesRead: number;
  shuffleRecordsRead: number;
  shuffleTotalBytesRead: number;
  /** One for each map output that had something for the task. */
  shuffleTotalBlocksFetched: number;
  shuffleRecordsWritten: number;
  shuffleBytesWritten: number;
  diskBytesSpilled: number;
  recordsWritten: number;
  bytesWritten: number;
  filesWritten: number;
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
  /** Milliseconds since the job began. */
  readonly start: number;
  readonly end: number;
  readonly metrics: Readonly<TaskMetrics>;
}

export interface OperatorRecord {
  /** Such as `HashAggregate`. */
  readonly name: string;
  readonly outputRows: number;
}

export interface StageRecord {
  readonly id: number;
  /** Where its rows go. A `sample` stage reads keys ahead of a shuffle by range, to choose the ranges. */
  readonly kind: "shuffle" | "broadcast" | "sample" | "result";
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

export function noMetrics(): TaskMetrics {
  return {
    executorRunTime: 0,
    recordsRead: 0,
    bytesRead: 0,
    shuffleRecordsRead: 0,
    shuffleTotalBytesRead: 0,
    shuffleTotalBlocksFetched: 0,
    shuffleRecordsWritten: 0,
    shuffleBytesWritten: 0,
    diskBytesSpilled: 0,
    recordsWritten: 0,
    bytesWritten: 0,
    filesWritten: 0,
    resultSize: 0,
  };
}

export function totalMetrics(tasks: readonly TaskRecord[]): Metrics {
  const total = noMetrics();
  for (const name of Object.keys(total) as (keyof TaskMetrics)[]) {
    for (const { metrics } of tasks) total[name] += metrics[name];
  }
  return { numStages: new Set(tasks.map(({ stage }) => stage)).size, numTasks: tasks.length, ...total };
}
