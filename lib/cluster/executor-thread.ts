import { parentPort, type MessagePort } from "node:worker_threads";
import { runTask } from "./run-task.js";
import type { Task } from "./task.js";

// An executor's whole life: take a task, run it, report.

const driver = parentPort as MessagePort;

driver.on("message", async (task: Task) => {
  const report = await runTask(task);
  const blocks = task.sink.kind === "collect" ? ((report.result ?? []) as Uint8Array<ArrayBuffer>[]) : [];
  driver.postMessage(
    report,
    blocks.map(({ buffer }) => buffer),
  );
});
