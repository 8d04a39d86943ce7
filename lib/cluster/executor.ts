import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import { messageOf, SparkError } from "../values/errors.js";
import type { Task, TaskReport } from "./task.js";

/** The driver's handle on one worker thread, which runs one task at a time. */
export class Executor {
  private thread?: Worker;
  private running?: { resolve(report: TaskReport): void; reject(error: Error): void };

  constructor(readonly id: number) {
    this.start();
  }

  run(task: Task): Promise<TaskReport> {
    return new Promise((resolve, reject) => {
      const thread = this.thread ?? this.start();
      thread.postMessage(task);
      thread.ref();
      this.running = { resolve, reject };
    });
  }

  async stop(): Promise<void> {
    await this.thread?.terminate();
  }

  private start(): Worker {
    // The parent's flags, such as --input-type or a TypeScript loader, make no sense for a built file.
    const thread = new Worker(createRequire(import.meta.url).resolve("#executor"), { execArgv: [] });
    let cause = "it exited";
    thread.on("message", (report: TaskReport) => {
      // An idle executor must not keep a script alive.
      thread.unref();
      this.running?.resolve(report);
    });
    thread.on("error", (error) => (cause = messageOf(error)));
    thread.on("exit", () => {
      this.thread = undefined;
      this.running?.reject(
        new SparkError("EXECUTOR_LOST", `Executor ${this.id} was lost: ${cause}. The next job starts a new one.`),
      );
    });
    thread.unref();
    return (this.thread = thread);
  }
}
