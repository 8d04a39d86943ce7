import { Executor } from "./executor.js";

/** Lends out executors, first come first served. */
export class ExecutorPool {
  private readonly all: Executor[];
  private readonly idle: Executor[];
  private readonly waiting: ((executor: Executor) => void)[] = [];

  constructor(readonly size: number) {
    this.all = Array.from({ length: size }, (_, id) => new Executor(id));
    this.idle = [...this.all];
  }

  async withExecutor<T>(use: (executor: Executor) => Promise<T>): Promise<T> {
    const executor = this.idle.shift() ?? (await new Promise<Executor>((resolve) => this.waiting.push(resolve)));
    try {
      return await use(executor);
    } finally {
      const next = this.waiting.shift();
      if (next) next(executor);
      else this.idle.push(executor);
    }
  }

  async stop(): Promise<void> {
    await Promise.all(this.all.map((executor) => executor.stop()));
  }
}
