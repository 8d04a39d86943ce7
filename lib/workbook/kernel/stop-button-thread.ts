// The thread that catches SIGINT for the kernel. A worker gets no signal events, but a script that it runs with
// `breakOnSigint` is ended by the signal. So this thread spends its life asleep in such a script.
import { runInThisContext } from "node:vm";
import { parentPort, workerData } from "node:worker_threads";
import { press, reportIfUnnoticed, type StopButton } from "./stop-press.js";

const button = workerData as StopButton;
const neverWoken = new Int32Array(new SharedArrayBuffer(4));

/** Runs `work`, which never returns, until the signal arrives. */
function untilSignal(work: () => void): void {
  Object.assign(globalThis, { work });
  try {
    runInThisContext("work()", { breakOnSigint: true });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_INTERRUPTED") throw error;
  }
}

function wakeKernelAndSleep(): void {
  parentPort?.postMessage(null);
  reportIfUnnoticed(button);
  Atomics.wait(neverWoken, 0, 0);
}

function watch(): void {
  for (;;) {
    untilSignal(wakeKernelAndSleep);
    press(button);
  }
}

// With no such script running, the signal would end the process. The outer one covers the moment between two inner
// ones.
for (;;) untilSignal(watch);
