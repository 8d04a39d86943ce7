import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import { parentPort, Worker, workerData, type MessagePort } from "node:worker_threads";
import type { DriverLink, ExecutorThread, ThreadEvents, Threads } from "../contract.js";
import { optimizeLater } from "./compiler-patience.js";
import { interrupt } from "./interrupter.js";

/** The name of the global function through which the inspector reaches a thread's `beforeStop` listener. */
const BEFORE_STOP = "__beforeStop";

function interruptAndStop(worker: Worker): void {
  // Until the thread has answered, terminate() would end only the interruption, and the stuck code would go on.
  interrupt(worker, { expression: `${BEFORE_STOP}()`, onDone: () => void worker.terminate() });
}

function start(startData: unknown, events: ThreadEvents): ExecutorThread {
  optimizeLater();
  // The parent's flags, such as --input-type or a TypeScript loader, make no sense for a built file.
  const worker = new Worker(createRequire(import.meta.url).resolve("#executor"), {
    execArgv: [],
    workerData: startData,
  });
  let failure: unknown;
  worker.on("message", events.onMessage);
  worker.on("error", (error) => {
    failure = error;
  });
  worker.on("exit", () => events.onExit(failure));
  worker.unref();
  return {
    send: (message) => worker.postMessage(message),
    keepAlive: (isNeeded) => (isNeeded ? worker.ref() : worker.unref()),
    stopListening: () => void worker.removeAllListeners("message"),
    stop: async () => void (await worker.terminate()),
    interruptAndStop: () => interruptAndStop(worker),
  };
}

function driverLink(): DriverLink {
  const port = parentPort as MessagePort;
  return {
    startData: workerData,
    onMessage: (listener) => void port.on("message", listener),
    send: (message, moved) => port.postMessage(message, moved),
    beforeStop: (listener) => void Object.assign(globalThis, { [BEFORE_STOP]: listener }),
  };
}

export const threads: Threads = {
  cores: () => availableParallelism(),
  start,
  driverLink,
  sharedMemory: (bytes) => new SharedArrayBuffer(bytes),
  yieldToMessages: () => setImmediate(),
};
