import { BlockDirectory } from "./cache/block-directory.js";
import type { MemoryLimits } from "./cache/block-store.js";
import { blockKey } from "./cache/blocks.js";
import { Executor } from "./executor.js";
import type { Partition, StageSpec, Task, TaskReport } from "./task.js";

interface Waiter {
  readonly partition: Partition;
  start(executor: Executor): void;
}

/** Hands tasks to executors, first come first served, except that a task waits for the executor that has its cached data. */
export class ExecutorPool {
  readonly blocks = new BlockDirectory();
  private readonly all: Executor[];
  private readonly idle: Executor[];
  private readonly waiting: Waiter[] = [];

  constructor(
    readonly size: number,
    readonly limits: MemoryLimits,
  ) {
    this.all = Array.from({ length: size }, (_, id) => new Executor(id, limits, () => this.blocks.loseExecutor(id)));
    this.idle = [...this.all];
  }

  /** Gives undefined for a task whose job was cancelled before it could start. */
  run(stage: StageSpec, partition: Partition): Promise<(TaskReport & { readonly executor: number }) | undefined> {
    return new Promise((resolve) => {
      const waiter: Waiter = { partition, start: (executor) => resolve(this.runOn(executor, stage, partition)) };
      const executor = this.idle.find((candidate) => this.suits(candidate, waiter));
      if (executor) waiter.start(this.idle.splice(this.idle.indexOf(executor), 1)[0]);
      else this.waiting.push(waiter);
    });
  }

  forgetStage(stageId: number): void {
    for (const executor of this.all) executor.forgetStage(stageId);
  }

  unpersist(storedId: number): void {
    this.blocks.forget(storedId);
    for (const executor of this.all) executor.tell({ kind: "unpersist", storedId });
  }

  async stop(): Promise<void> {
    await Promise.all(this.all.map((executor) => executor.stop()));
  }

  private suits({ id }: Executor, { partition }: Waiter): boolean {
    return (this.blocks.homeOf(partition) ?? id) === id;
  }

  private async runOn(executor: Executor, stage: StageSpec, partition: Partition): ReturnType<ExecutorPool["run"]> {
    const release = this.blocks.claim(partition, executor.id);
    try {
      const fetched = await this.fetchFor(executor, partition);
      if (Atomics.load(stage.cancelled, 0)) return undefined;
      const report = await executor.run(stage, { partition, fetched });
      this.blocks.update(executor.id, report.blockUpdates);
      return { ...report, executor: executor.id };
    } finally {
      release();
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
    for (const executor of [...this.idle]) {
      const next = this.waiting.findIndex((waiter) => this.suits(executor, waiter));
      if (next >= 0) this.waiting.splice(next, 1)[0].start(this.idle.splice(this.idle.indexOf(executor), 1)[0]);
    }
  }
}
