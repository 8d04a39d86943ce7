import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { PhysicalPlan } from "../plan/physical.js";
import type { Settings } from "../plan/settings.js";
import { finalAdaptiveText, initialAdaptiveText, physicalText, type PlanStyle } from "../plan/text/physical-text.js";
import { markReusedExchanges } from "../planner/physical/reuse-exchanges.js";
import type { PlannedQuery } from "../planner/plan-query.js";
import { SparkError } from "../values/errors.js";
import { ExecutorPool } from "./executor-pool.js";
import { totalMetrics, type JobRecord } from "./metrics.js";
import { Scheduler } from "./scheduler.js";
import { StageRunner } from "./stage-runner.js";
import { now } from "./task.js";

/** Spark's default for `spark.ui.retainedJobs`. */
const RETAINED_JOBS = 1000;

/** The plan as `explain` shows it. Given the scheduler of a finished job, an adaptive plan shows what it became. */
export function plannedText(
  { physical, isAdaptive }: PlannedQuery,
  style: PlanStyle,
  finished?: Pick<Scheduler, "plan" | "queryStages">,
): string {
  if (!isAdaptive) return physicalText(markReusedExchanges(physical), style);
  return finished
    ? finalAdaptiveText(physical, finished.plan, finished.queryStages, style)
    : initialAdaptiveText(physical, style);
}

/** The executors, the jobs that run on them, and the history of those. */
export class LocalCluster {
  readonly jobs: JobRecord[] = [];
  private readonly pool: ExecutorPool;
  private readonly running = new Map<StageRunner, Promise<unknown>>();
  private jobCount = 0;
  private stageCount = 0;
  private scratch?: string;
  private isStopped = false;

  constructor(
    executors: number,
    private readonly localDirectory: string,
  ) {
    this.pool = new ExecutorPool(executors);
  }

  /** Runs a query's shuffles, then `lastStage`. Its shuffle files go when it ends, so every job does all its own work. */
  async runJob<T>(
    action: string,
    query: PlannedQuery,
    settings: Settings,
    lastStage: (plan: PhysicalPlan, scheduler: Scheduler) => Promise<T>,
  ): Promise<T> {
    this.requireRunning();
    const id = this.jobCount++;
    const runner = new StageRunner(this.pool, () => this.stageCount++);
    let directory: string | undefined;
    const scheduler = new Scheduler(query, settings, runner, () => (directory ??= this.newDirectory(`job-${id}`)));
    const work = scheduler.runShuffles().then((plan) => lastStage(plan, scheduler));
    this.running.set(runner, work);
    const [{ status }] = await Promise.allSettled([work]);
    this.running.delete(runner);
    if (directory) rmSync(directory, { recursive: true, force: true });

    const succeeded = status === "fulfilled";
    const stages = runner.stages.sort((a, b) => a.id - b.id);
    const tasks = stages.flatMap((stage) => stage.tasks);
    this.jobs.push({
      id,
      action,
      status: succeeded ? "succeeded" : "failed",
      plan: plannedText(query, { settings }, succeeded ? scheduler : undefined),
      executors: this.pool.size,
      duration: now() - runner.startedAt,
      stages,
      tasks,
      metrics: totalMetrics(tasks),
    });
    if (this.jobs.length > RETAINED_JOBS) this.jobs.shift();
    return work;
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
    this.removeScratch();
  }

  private newDirectory(name: string): string {
    if (!this.scratch) {
      mkdirSync(this.localDirectory, { recursive: true });
      this.scratch = mkdtempSync(join(this.localDirectory, `shufflebook-${process.pid}-`));
      process.once("exit", this.removeScratch);
    }
    const directory = join(this.scratch, name);
    mkdirSync(directory, { recursive: true });
    return directory;
  }

  private readonly removeScratch = (): void => {
    process.off("exit", this.removeScratch);
    if (this.scratch) rmSync(this.scratch, { recursive: true, force: true });
  };
}
