import { SparkError } from "../values/errors.js";
import { BlockDirectory } from "./cache/block-directory.js";
import type { HeldBlock, MemoryLimits } from "./cache/block-store.js";
import { blockKey } from "./cache/blocks.js";
import { Executor, type Handover } from "./executor.js";
import { noMetrics } from "../records/metrics.js";
import { MapOutputTracker, type TrackedOutput } from "./shuffle/map-output-tracker.js";
import { now, type Partition, type StageSpec, type Task, type TaskReport } from "./task.js";

interface Waiter {
  readonly partition: Partition;
  readonly since: number;
  start(executor: Executor): void;
}

/**
 * A task's report, unless it never started. It is undefined if the job was cancelled or ran out of time, and a list of
 * map outputs if the task needs those and they are lost.
 */
type Outcome = (TaskReport & { readonly executor: number }) | undefined | TrackedOutput[];

function failureReport(error: unknown, start: number): TaskReport {
  const metrics = { ...noMetrics(), executorRunTime: now() - start };
  if (!(error instanceof SparkError)) throw error;
  return {
    start,
    metrics,
    error,
    tallies: [],
    blockUpdates: [],
    accumulated: new Map(),
    statements: [],
    fileWarnings: [],
  };
}

/**
 * Hands tasks to executors, first come first served, with two exceptions for locality. A task waits for the executor
 * that has its cached data. It also waits, for `spark.locality.wait`, for an executor on the node that has its file's
 * block.
 */
export class ExecutorPool {
  readonly blocks = new BlockDirectory();
  readonly mapOutputs = new MapOutputTracker();
  /** How many executors have died so far. */
  losses = 0;
  /** For an executor that is to be killed, how many more tasks it may begin. */
  private readonly tasksUntilKill = new Map<Executor, number>();
  private readonly all: Executor[];
  private readonly idle: Executor[];
  private readonly waiting: Waiter[] = [];
  private readonly busy = new Map<Executor, StageSpec>();
  private isStartQueued = false;
  private lastLocalStart = 0;
  private localityTimer?: ReturnType<typeof setTimeout>;

  constructor(
    readonly size: number,
    readonly limits: MemoryLimits,
    /** How often one task may fail before its job does. */
    readonly maxFailures: number,
    private readonly localityWait: number,
  ) {
    this.all = Array.from({ length: size }, (_, id) => {
      return new Executor(id, limits, {
        onLost: () => this.lose(id),
        onHandover: (handover) => this.acceptHandover(id, handover),
      });
    });
    this.idle = [...this.all];
  }

  run(stage: StageSpec, partition: Partition, attempt: number): Promise<Outcome> {
    return new Promise((resolve) => {
      this.waiting.push({
        partition,
        since: now(),
        start: (executor) => resolve(this.runOn(executor, stage, partition, attempt)),
      });
      // Tasks start only once the whole stage is in the queue, so that each executor can pick those whose data it has.
      if (!this.isStartQueued) queueMicrotask(() => this.startWaiting());
      this.isStartQueued = true;
    });
  }

  tasksRunningIn(stageId: number): number {
    return [...this.busy.values()].filter(({ id }) => id === stageId).length;
  }

  /** Asks the running tasks of these stages to end at their next batch. */
  cancelTasksOf(stageIds: readonly number[]): void {
    for (const [executor, { id }] of this.busy) {
      if (stageIds.includes(id)) executor.tell({ kind: "cancelStage", stageId: id });
    }
  }

  /** Ends the tasks of these stages that are still running, by replacing their executors' threads. */
  killTasksOf(stageIds: readonly number[]): void {
    for (const [executor, { id }] of this.busy) if (stageIds.includes(id)) executor.replaceThread();
  }

  forgetStage(stageId: number): void {
    for (const executor of this.all) executor.forgetStage(stageId);
  }

  unpersist(storedId: number): void {
    this.blocks.forget(storedId);
    for (const executor of this.all) executor.tell({ kind: "unpersist", storedId });
  }

  forgetBroadcast(broadcastId: number): void {
    for (const executor of this.all) executor.tell({ kind: "forgetBroadcast", broadcastId });
  }

  /** Kills an executor at once, or else as it begins its task number `inTask`, counting from 1. */
  async kill(id: number, inTask?: number): Promise<void> {
    if (inTask) this.tasksUntilKill.set(this.all[id], inTask);
    else await this.all[id].stop();
  }

  async stop(): Promise<void> {
    this.mapOutputs.clear();
    await Promise.all(this.all.map((executor) => executor.stop()));
  }

  private lose(id: number): void {
    this.losses++;
    this.blocks.loseExecutor(id);
    this.mapOutputs.loseExecutor(id);
  }

  private acceptHandover(id: number, { blocks, updates }: Handover): HeldBlock[] {
    this.blocks.update(id, updates);
    // A stuck thread has not read the requests to unpersist that came meanwhile.
    return blocks.filter(({ slot }) => this.blocks.isTracked(slot.storedId));
  }

  private countDown(executor: Executor): void {
    const left = (this.tasksUntilKill.get(executor) ?? 0) - 1;
    if (left > 0) this.tasksUntilKill.set(executor, left);
    else if (this.tasksUntilKill.delete(executor)) void executor.stop();
  }

  private suits({ id }: Executor, { partition }: Waiter): boolean {
    return (this.blocks.homeOf(partition) ?? id) === id;
  }

  /** A task whose blocks are on no executor's node has nothing to wait for. */
  private isAway({ id }: Executor, { partition }: Waiter): boolean {
    const nodes = partition.kind === "files" ? (partition.nodes ?? []) : [];
    return !nodes.includes(id) && nodes.some((node) => node < this.size);
  }

  /** As in Spark, the wait starts again whenever a task gets to run beside its data. */
  private hasWaitedEnough({ since }: Waiter): boolean {
    return now() - Math.max(since, this.lastLocalStart) >= this.localityWait;
  }

  private async runOn(executor: Executor, stage: StageSpec, partition: Partition, attempt: number): Promise<Outcome> {
    const release = this.blocks.claim(partition, executor.id);
    const start = now();
    try {
      const fetched = await this.fetchFor(executor, partition);
      const isLate = stage.sink.kind === "count" && now() > (stage.sink.deadline ?? Infinity);
      if (isLate || Atomics.load(stage.cancelled, 0)) return undefined;
      const lost = this.mapOutputs.lostFor(partition, ({ slot }) => !!this.blocks.find(slot));
      if (lost.length > 0) return lost;
      this.busy.set(executor, stage);
      const running = executor.run(stage, { partition, attempt, executor: executor.id, fetched });
      this.countDown(executor);
      const report = await running;
      this.blocks.update(executor.id, report.blockUpdates);
      return { ...report, executor: executor.id };
    } catch (error) {
      return { ...failureReport(error, start), executor: executor.id };
    } finally {
      release();
      this.busy.delete(executor);
      this.idle.push(executor);
      this.startWaiting();
    }
  }

  /** A task that joins or coalesces cached partitions may need some from other executors. */
  private async fetchFor(executor: Executor, partition: Partition): Promise<Task["fetched"]> {
    const fetched = new Map<string, Uint8Array[]>();
    const fetches = this.blocks.neededBy(partition).map(async (slot) => {
      const block = this.blocks.find(slot);
      if (block?.place !== "memory" || block.executor === executor.id) return;
      const copy = await this.all[block.executor].fetch(blockKey(slot));
      if (copy) fetched.set(blockKey(slot), copy);
    });
    await Promise.all(fetches);
    return fetched;
  }

  private startWaiting(): void {
    this.isStartQueued = false;
    for (const mayBeAway of [false, true]) {
      for (const executor of [...this.idle]) {
        const next = this.waiting.findIndex(
          (waiter) =>
            (!this.isAway(executor, waiter) || (mayBeAway && this.hasWaitedEnough(waiter))) &&
            this.suits(executor, waiter),
        );
        if (next < 0) continue;
        if (!mayBeAway) this.lastLocalStart = now();
        const [waiter] = this.waiting.splice(next, 1);
        this.idle.splice(this.idle.indexOf(executor), 1);
        waiter.start(executor);
      }
    }
    clearTimeout(this.localityTimer);
    if (this.idle.length > 0 && this.waiting.some((waiter) => this.isAway(this.idle[0], waiter)))
      this.localityTimer = setTimeout(() => this.startWaiting(), this.localityWait + 1);
  }
}
