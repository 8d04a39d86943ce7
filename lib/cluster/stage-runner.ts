import { threads } from "#platform";
import { emptyBatch } from "../columns/build.js";
import type { FileWarning } from "../operators/task-scope.js";
import { isStoredScan, type BroadcastExchange, type Exchange, type PhysicalPlan } from "../plan/physical.js";
import type { Settings } from "../plan/settings.js";
import type { StoredRows } from "../plan/stored-rows.js";
import { transformUp } from "../plan/tree.js";
import { SparkError } from "../values/errors.js";
import { addToTotals } from "./accumulators.js";
import type { ExecutorPool } from "./executor-pool.js";
import type { FileWarnings } from "./file-warnings.js";
import type { StageProgress, StageRecord } from "../records/job.js";
import { countReceived } from "./size-limits.js";
import { StageRecorder, type JobSoFar } from "./recording/stage-recorder.js";
import type { MapStage, TrackedOutput } from "./shuffle/map-output-tracker.js";
import { now, type Partition, type Sink, type SinkResults, type StageSpec } from "./task.js";
import type { MapOutput } from "./shuffle/map-output.js";

/** The plan goes out to the executors, so it leaves behind what only the driver needs. */
function forExecutors(plan: PhysicalPlan): PhysicalPlan {
  return transformUp(plan, (operator): PhysicalPlan => {
    // Reasons may still hold subqueries, whose plans cannot be sent.
    const node: PhysicalPlan = Object.assign({}, operator, { reason: undefined, savings: undefined });
    if (node.kind === "FileScan") return { ...node, table: { ...node.table, files: [] } };
    if (node.kind === "JDBCScan") return { ...node, table: { ...node.table, ranges: [] } };
    if (node.kind === "LocalTableScan") return { ...node, batch: emptyBatch([]) };
    if (isStoredScan(node)) return { ...node, stored: {} as StoredRows };
    if (node.kind === "BroadcastQueryStage") return { ...node, reused: undefined, exchange: {} as BroadcastExchange };
    if (node.kind !== "ShuffleQueryStage") return node;
    return { ...node, reused: undefined, mapStatistics: [], exchange: {} as Exchange };
  });
}

/** Waits for all the work, so that nothing is still running when the first failure is thrown. */
export async function allFinished<T>(work: readonly Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(work);
  return Promise.all(work);
}

export interface RunnerOptions {
  /** The job's scratch folders, one in each local folder. They are removed when the job ends. */
  readonly folders: readonly string[];
  readonly settings: Settings;
  readonly warnings: FileWarnings;
  readonly tracesRows?: boolean;
}

/** The default of `spark.task.maxFailures` on a cluster. */
const ATTEMPTS_AFTER_LOSS = 4;

interface RunningStage {
  readonly stage: StageSpec;
  readonly recorder: StageRecorder;
  readonly fileWarnings: FileWarning[];
  readonly mapStage?: MapStage;
}

/** Runs the stages of one job on the executors, and keeps the record of them. */
export class StageRunner {
  readonly stages: StageRecord[] = [];
  readonly startedAt = now();
  readonly folders: readonly string[];
  private readonly soFar: JobSoFar;
  private readonly begun: { readonly id: number; readonly tasks: number; finished: number }[] = [];
  private readonly cancelled = new Int32Array(threads.sharedMemory(4));
  private failure?: unknown;

  constructor(
    readonly pool: ExecutorPool,
    private readonly nextStageId: () => number,
    private readonly options: RunnerOptions,
  ) {
    this.folders = options.folders;
    this.soFar = { startedAt: this.startedAt, settings: options.settings, filledBy: new Map() };
  }

  /** Stops the job. The first reason given is the one it fails with. */
  cancel(reason: unknown): void {
    this.failure ??= reason;
    Atomics.store(this.cancelled, 0, 1);
    // In a browser each executor has only a copy of that flag.
    this.pool.cancelTasksOf(this.begun.map(({ id }) => id));
  }

  progress(): StageProgress[] {
    return this.begun.map((stage) => ({ ...stage, running: this.pool.tasksRunningIn(stage.id) }));
  }

  /** Runs one task for each partition, and gives their results in the same order. */
  async run<S extends Sink>(
    plan: PhysicalPlan,
    partitions: readonly Partition[],
    sink: S,
  ): Promise<SinkResults[S["kind"]][]> {
    return (await this.runStage(plan, partitions, sink)).results;
  }

  /**
   * Like `run`, and gives the stage's id too, for the stages that read its output. With no partitions there is no
   * stage.
   */
  async runStage<S extends Sink>(
    plan: PhysicalPlan,
    partitions: readonly Partition[],
    sink: S,
  ): Promise<{ stageId?: number; results: SinkResults[S["kind"]][] }> {
    if (partitions.length === 0) return { results: [] };
    const id = this.nextStageId();
    const stage: StageSpec = {
      id,
      plan: forExecutors(plan),
      sink,
      cancelled: this.cancelled,
      spillFolders: this.folders,
      tracesRows: !!this.options.tracesRows,
    };
    const recorder = new StageRecorder(id, plan, sink, this.soFar);
    const progress = { id, tasks: partitions.length, finished: 0 };
    const isShuffle = sink.kind === "shuffle" || sink.kind === "shuffleRdd";
    const running: RunningStage = {
      stage,
      recorder,
      fileWarnings: [],
      mapStage: isShuffle ? { plan, sink } : undefined,
    };
    this.begun.push(progress);
    const results = await Promise.all(
      partitions.map((partition) =>
        this.runTask(running, partition)
          .catch((error) => this.cancel(error))
          .finally(() => {
            if (!this.failure) progress.finished++;
          }),
      ),
    );
    this.pool.forgetStage(id);
    this.stages.push(recorder.finish(this.failure ? undefined : results));
    await this.options.warnings.give(running.fileWarnings);
    if (this.failure) throw this.failure;
    return { stageId: id, results: results as SinkResults[S["kind"]][] };
  }

  /** Tries a task until it succeeds, or has failed too often. */
  private async runTask(running: RunningStage, partition: Partition): Promise<unknown> {
    const { stage, recorder, mapStage, fileWarnings } = running;
    const { id, sink } = stage;
    const { pool } = this;
    let attempt = 0;
    let failures = 0;
    for (;;) {
      const losses = pool.losses;
      const outcome = await pool.run(stage, partition, attempt);
      if (!outcome) return undefined;
      // The pool gives a list of lost map outputs when the task cannot start without them.
      if (Array.isArray(outcome)) {
        await this.recover(outcome);
        continue;
      }
      const { executor, error } = outcome;
      const lostInputs = error ? pool.mapOutputs.lostFor(partition, () => false) : [];
      // A failure does not count against a task that may have been reading files of an executor that died meanwhile.
      const isDueToLoss = error?.condition === "EXECUTOR_LOST" || lostInputs.length > 0 || pool.losses > losses;
      const isOverLimit = sink.kind === "collect" && error?.condition === sink.limit.condition;
      if (!isDueToLoss) failures++;
      const mayRetry = isDueToLoss
        ? attempt + 1 < Math.max(ATTEMPTS_AFTER_LOSS, pool.maxFailures)
        : failures < pool.maxFailures;
      const isLastAttempt = !error || !mayRetry || isOverLimit;
      recorder.add(outcome, { partition: partition.index, executor, attempt }, isLastAttempt);
      attempt++;
      if (!isLastAttempt) {
        await this.recover(lostInputs);
        continue;
      }
      const place = `In stage ${id}, partition ${partition.index}${attempt > 1 ? `, after ${attempt} attempts` : ""}.`;
      if (error) throw new SparkError(error.condition, `${error.detail}\n(${place})`);
      if (sink.kind === "collect") countReceived(sink.limit, outcome.metrics.resultSize);
      if (mapStage) pool.mapOutputs.add({ stage: mapStage, partition, executor, output: outcome.result as MapOutput });
      addToTotals(outcome.accumulated);
      fileWarnings.push(...outcome.fileWarnings);
      return outcome.result;
    }
  }

  /**
   * Runs the map tasks whose outputs are lost again, as a new stage, unless another task has already asked for that.
   */
  private async recover(lost: readonly TrackedOutput[]): Promise<void> {
    for (const stage of new Set(lost.map((output) => output.stage))) {
      const own = lost.filter((output) => output.stage === stage && !output.recovery);
      if (own.length === 0) continue;
      const running = this.runStage(
        stage.plan,
        own.map(({ partition }) => partition),
        stage.sink,
      );
      for (const output of own) {
        output.recovery = running.finally(() => {
          output.recovery = undefined;
        });
      }
    }
    await allFinished(lost.flatMap(({ recovery }) => recovery ?? []));
  }
}
