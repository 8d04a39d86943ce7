// Jupyter's stop button sends SIGINT. Node tells of a signal through the event loop, which a busy loop in a cell never
// reaches. So a second thread catches the signal and raises a flag in shared memory, which the cell's code checks as it
// goes.
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { StopButton } from "./stop-press.js";

export const STOP_BUTTON: StopButton = {
  pressed: new Int32Array(new SharedArrayBuffer(4)),
  onUnnoticed: "__stopIsUnnoticed",
};
const { pressed } = STOP_BUTTON;

/**
 * Whether the button has been pressed since the last call. Every turn of a cell's loops asks, so the usual answer is
 * one read.
 */
export function takePress(): boolean {
  if (pressed[0] === 0) return false;
  Atomics.store(pressed, 0, 0);
  Atomics.notify(pressed, 0);
  return true;
}

/**
 * Node installs its own signal handler when a SIGINT listener is added. When the last is removed, it restores the
 * default, which ends the process. Either would take the signal from our thread, and libraries do both. So Node is not
 * told about listeners for this one signal.
 */
function keepSignalFromNode(): void {
  const emitter: NodeJS.EventEmitter = process;
  for (const event of ["newListener", "removeListener"]) {
    const nodesOwn = emitter.listeners(event);
    emitter.removeAllListeners(event);
    emitter.on(event, (name, listener) => {
      if (name === "SIGINT") return;
      for (const each of nodesOwn) each(name, listener);
    });
  }
}

/** Starts the thread. `onUnnoticed` is called in the middle of whatever code has ignored a press for some seconds. */
export async function watchStopButton(onPress: () => void, onUnnoticed: () => void): Promise<void> {
  keepSignalFromNode();
  Object.assign(globalThis, { [STOP_BUTTON.onUnnoticed]: onUnnoticed });
  const thread = new Worker(new URL("stop-button-thread.js", import.meta.url), {
    workerData: STOP_BUTTON,
    execArgv: [],
  });
  const ready = once(thread, "message");
  thread.on("message", () => {
    if (takePress()) onPress();
  });
  await ready;
  thread.unref();
}
