import { emptyBatch } from "../columns/build.js";
import { isStoredScan, type PhysicalPlan } from "../plan/physical.js";
import type { StoredRows } from "../plan/stored-rows.js";
import { partitioningText } from "../plan/text/physical-text.js";
import { nodesOf, transformUp } from "../plan/tree.js";
import { SparkError } from "../values/errors.js";
import { addToTotals } from "./accumulators.js";
import type { ExecutorPool } from "./executor-pool.js";
import { totalMetrics, type OperatorRecord, type StageRecord, type TaskRecord } from "./metrics.js";
import { now, type Partition, type Sink, type SinkResults, type StageSpec } from "./task.js";

/** The plan goes out to the executors, so it leaves behind what only the driver needs. */
function forExecutors(plan: PhysicalPlan): PhysicalPlan {
  return transformUp(plan, (node): PhysicalPlan => {
    if (node.kind === "FileScan") return { ...node, table: { ...node.table, files: [] } };
    if (node.kind === "JDBCScan") return { ...node, table: { ...node.table, ranges: [] } };
    if (node.kind === "LocalTableScan") return { ...node, batch: emptyBatch([]) };
    if (isStoredScan(node)) return { ...node, stored: {} as StoredRows };
    const child: PhysicalPlan = { kind: "Union", children: [] };
    if (node.kind === "BroadcastQueryStage")
      return { ...node, reused: undefined, exchange: { ...node.exchange, child } };
    if (node.kind !== "ShuffleQueryStage") return node;
    return { ...node, reused: undefined, mapOutputs: [], exchange: { ...node.exchange, child } };
  });
}

/** The operators in the order that rows pass them, without the lineage of a cache that never had to use it. */
function operatorsOf(plan: PhysicalPlan, outputRows: readonly (number | undefined)[]): OperatorRecord[] {
  const nodes = nodesOf(plan);
  const unused = nodes.flatMap((node, index) =>
    isStoredScan(node) && node.child && outputRows[index + 1] === undefined
      ? nodesOf(node.child).map((_, offset) => index + 1 + offset)
      : [],
  );
  return nodes
    .flatMap((node, index) =>
      unused.includes(index)
        ? []
        : { name: "name" in node ? node.name : node.kind, outputRows: outputRows[index] ?? 0 },
    )
    .reverse();
}

const PARTITIONERS = { hash: "HashPartitioner", range: "RangePartitioner", roundRobin: "RoundRobin" };

function exchangeOf(sink: Sink): string | undefined {
  if (sink.kind === "shuffleRdd") return `${PARTITIONERS[sink.partitioner.kind]}(${sink.partitioner.count})`;
  return sink.kind === "shuffle" ? partitioningText(sink.partitioning).replace(/#\d+L?/g, "") : undefined;
}

function kindOf(sink: Sink): StageRecord["kind"] {
  if (sink.kind === "shuffleRdd") return "shuffle";
  return sink.kind === "shuffle" || sink.kind === "sample"
    ? sink.kind
    : (("purpose" in sink ? sink.purpose : undefined) ?? "result");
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

  /** `folders` are the job's own, one in each local folder. They go when it ends. */
  constructor(
    readonly pool: ExecutorPool,
    private readonly nextStageId: () => number,
    readonly folders: readonly string[],
  ) {}

  /** Stops the job. The first reason given is the one it fails with. */
  cancel(reason: unknown): void {
    this.failure ??= reason;
    Atomics.store(this.cancelled, 0, 1);
  }

  /** Runs one task for each partition, and gives their results in the same order. */
  async run<S extends Sink>(
    plan: PhysicalPlan,
    partitions: readonly Partition[],
    sink: S,
  ): Promise<SinkResults[S["kind"]][]> {
    if (partitions.length === 0) return [];
    const id = this.nextStageId();
    const stage: StageSpec = {
      id,
      plan: forExecutors(plan),
      sink,
      cancelled: this.cancelled,
      spillFolders: this.folders,
    };
    const outputRows: (number | undefined)[] = [];
    const tasks: TaskRecord[] = [];

    const runOne = async (partition: Partition, attempt = 0): Promise<unknown> => {
      const mayRetry = attempt + 1 < this.pool.maxFailures;
      const report = await this.pool
        .run(stage, partition, attempt)
        .catch((error) => (mayRetry ? "lost" : Promise.reject(error)));
      if (report === "lost") return runOne(partition, attempt + 1);
      if (!report) return undefined;
      const { executor, metrics, error, statements } = report;
      const start = report.start - this.startedAt;
      const status = error ? "failed" : "succeeded";
      tasks.push({
        stage: id,
        partition: partition.index,
        executor,
        attempt,
        status,
        start,
        end: start + metrics.executorRunTime,
        metrics,
        statements,
      });
      const isOverLimit = sink.kind === "collect" && error?.condition === sink.limit.condition;
      if (error && mayRetry && !isOverLimit) return runOne(partition, attempt + 1);
      report.outputRows.forEach(
        (rows, index) => rows !== undefined && (outputRows[index] = (outputRows[index] ?? 0) + rows),
      );
      const place = `In stage ${id}, partition ${partition.index}${attempt > 0 ? `, after ${attempt + 1} attempts` : ""}.`;
      if (error) this.cancel(new SparkError(error.condition, `${error.detail}\n(${place})`));
      else addToTotals(report.accumulated);
      return report.result;
    };
    const results = await Promise.all(
      partitions.map((partition) => runOne(partition).catch((error) => this.cancel(error))),
    );
    this.pool.forgetStage(id);

    this.stages.push({
      id,
      kind: kindOf(sink),
      ...(kindOf(sink) === "shuffle" && { exchange: exchangeOf(sink) }),
      operators: operatorsOf(plan, outputRows),
      tasks: tasks.sort((a, b) => a.partition - b.partition),
      metrics: totalMetrics(tasks),
    });
    if (this.failure) throw this.failure;
    return results as SinkResults[S["kind"]][];
  }
}
