import type { PhysicalPlan } from "../plan/physical.js";
import type { Settings } from "../plan/settings.js";
import type { PlannedQuery } from "../planner/plan-query.js";
import { SparkError } from "../values/errors.js";
import { ExecutorPool } from "./executor-pool.js";
import { totalMetrics, type JobRecord } from "./metrics.js";
import { plannedText } from "./planned-text.js";
import { Scheduler } from "./scheduler.js";
import { removeFolders, Scratch } from "./scratch.js";
import { StageRunner } from "./stage-runner.js";
import { now } from "./task.js";

/** Spark's default for `spark.ui.retainedJobs`. */
const RETAINED_JOBS = 1000;

/** The executors, the jobs that run on them, and the history of those. */
export class LocalCluster {
  readonly jobs: JobRecord[] = [];
  readonly pool: ExecutorPool;
  private readonly running = new Map<StageRunner, Promise<unknown>>();
  private jobCount = 0;
  private stageCount = 0;
  readonly scratch: Scratch;
  private isStopped = false;

  constructor(executors: number, settings: Settings) {
    const totalBytes = Math.floor(settings["spark.executor.memory"] * settings["spark.memory.fraction"]);
    this.pool = new ExecutorPool(
      executors,
      {
        totalBytes,
        protectedBytes: totalBytes * settings["spark.memory.storageFraction"],
      },
      Number(/,\s*(\d+)/.exec(settings["spark.master"])?.[1] ?? 1),
      settings["spark.locality.wait"],
    );
    this.scratch = new Scratch(settings["spark.local.dir"]);
  }

  /** Runs a query's shuffles, then `lastStage`. Its shuffle files go when it ends, so every job does all its own work. */
  async runJob<T>(
    action: string,
    query: PlannedQuery,
    lastStage: (plan: PhysicalPlan, scheduler: Scheduler) => Promise<T>,
  ): Promise<T> {
    let finished: Scheduler | undefined;
    async function work(runner: StageRunner): Promise<T> {
      const scheduler = new Scheduler(query, runner);
      const result = await lastStage(await scheduler.runShuffles(), scheduler);
      finished = scheduler;
      return result;
    }
    return this.runStages(action, work, () => plannedText(query, finished));
  }

  /** Records whatever stages `start` runs as one job. `planText` is asked for when it has ended. */
  async runStages<T>(action: string, start: (runner: StageRunner) => Promise<T>, planText: () => string): Promise<T> {
    this.requireRunning();
    const id = this.jobCount++;
    const runner = new StageRunner(this.pool, () => this.stageCount++, this.scratch.foldersFor(`job-${id}`));
    const work = start(runner);
    this.running.set(runner, work);
    const [{ status }] = await Promise.allSettled([work]);
    this.running.delete(runner);
    removeFolders(runner.folders);

    const succeeded = status === "fulfilled";
    const stages = runner.stages.sort((a, b) => a.id - b.id);
    const tasks = stages.flatMap((stage) => stage.tasks);
    this.jobs.push({
      id,
      action,
      status: succeeded ? "succeeded" : "failed",
      plan: planText(),
      executors: this.pool.size,
      duration: now() - runner.startedAt,
      stages,
      tasks,
      metrics: totalMetrics(tasks),
    });
    if (this.jobs.length > RETAINED_JOBS) this.jobs.shift();
    return work;
  }

  /** Settles once the jobs that are running now have ended, however they end. */
  async runningJobsEnded(): Promise<void> {
    await Promise.allSettled(this.running.values());
  }

  requireRunning(): void {
    if (!this.isStopped) return;
    throw new SparkError(
      "NO_ACTIVE_SESSION",
      "This session has been stopped. Start another with SparkSession.builder().getOrCreate().",
    );
  }

  cancelJobs(reason: string): void {
    for (const runner of this.running.keys())
      runner.cancel(new SparkError("SPARK_JOB_CANCELLED", `The job was cancelled: ${reason}.`));
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    this.cancelJobs("the session was stopped");
    await Promise.allSettled([this.pool.stop(), ...this.running.values()]);
    this.scratch.remove();
  }
}
