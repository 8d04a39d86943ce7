import { emptyBatch } from "../columns/build.js";
import type { PhysicalPlan } from "../plan/physical.js";
import { partitioningText } from "../plan/text/physical-text.js";
import { nodesOf, transformUp } from "../plan/tree.js";
import { SparkError } from "../values/errors.js";
import type { ExecutorPool } from "./executor-pool.js";
import { totalMetrics, type StageRecord, type TaskRecord } from "./metrics.js";
import { now, type Partition, type Sink, type SinkResults, type Task } from "./task.js";

/** The plan goes out with every task, so it leaves behind what only the driver needs. */
function forExecutors(plan: PhysicalPlan): PhysicalPlan {
  return transformUp(plan, (node): PhysicalPlan => {
    if (node.kind === "FileScan") return { ...node, table: { ...node.table, files: [] } };
    if (node.kind === "LocalTableScan") return { ...node, batch: emptyBatch([]) };
    const child: PhysicalPlan = { kind: "Union", children: [] };
    if (node.kind === "BroadcastQueryStage")
      return { ...node, reused: undefined, exchange: { ...node.exchange, child } };
    if (node.kind !== "ShuffleQueryStage") return node;
    return { ...node, reused: undefined, mapOutputs: [], exchange: { ...node.exchange, child } };
  });
}

/** Waits for all, so that nothing is still running when the first failure is thrown. */
export async function allFinished<T>(work: readonly Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(work);
  return Promise.all(work);
}

/** Runs the stages of one job on the executors, and keeps the record of them. */
export class StageRunner {
  readonly stages: StageRecord[] = [];
  readonly startedAt = now();
  private readonly cancelled = new Int32Array(new SharedArrayBuffer(4));
  private failure?: unknown;

  constructor(
    private readonly pool: ExecutorPool,
    private readonly nextStageId: () => number,
  ) {}

  /** Stops the job. The first reason given is the one it fails with. */
  cancel(reason: unknown): void {
    this.failure ??= reason;
    Atomics.store(this.cancelled, 0, 1);
  }

  /** Runs one task for each partition, and gives their results in the same order. */
  async run<S extends Sink>(
    stagePlan: PhysicalPlan,
    partitions: readonly Partition[],
    sink: S,
  ): Promise<SinkResults[S["kind"]][]> {
    if (partitions.length === 0) return [];
    const id = this.nextStageId();
    const plan = forExecutors(stagePlan);
    const operators = nodesOf(plan).map(({ kind }) => ({ name: kind, outputRows: 0 }));
    const tasks: TaskRecord[] = [];

    const runOne = (task: Task): Promise<SinkResults[S["kind"]] | undefined> =>
      this.pool.withExecutor(async (executor) => {
        if (this.failure) return undefined;
        const partition = task.partition.index;
        const { start, metrics, outputRows, result, error } = await executor.run(task);
        const began = start - this.startedAt;
        tasks.push({
          stage: id,
          partition,
          executor: executor.id,
          start: began,
          end: began + metrics.executorRunTime,
          metrics,
        });
        outputRows.forEach((rows, index) => (operators[index].outputRows += rows));
        if (error)
          this.cancel(new SparkError(error.condition, `${error.detail}\n(In stage ${id}, partition ${partition}.)`));
        return result as SinkResults[S["kind"]];
      });
    const results = await Promise.all(
      partitions.map((partition) =>
        runOne({ plan, partition, sink, cancelled: this.cancelled }).catch((error) => this.cancel(error)),
      ),
    );

    this.stages.push({
      id,
      kind:
        sink.kind === "shuffle" || sink.kind === "sample" ? sink.kind : "forBroadcast" in sink ? "broadcast" : "result",
      ...(sink.kind === "shuffle" && { exchange: partitioningText(sink.partitioning).replace(/#\d+L?/g, "") }),
      operators: operators.reverse(),
      tasks: tasks.sort((a, b) => a.partition - b.partition),
      metrics: totalMetrics(tasks),
    });
    if (this.failure) throw this.failure;
    return results as SinkResults[S["kind"]][];
  }
}
