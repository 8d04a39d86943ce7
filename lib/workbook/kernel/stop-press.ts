// How another thread tells the kernel that the stop button has been pressed.
import { Session } from "node:inspector";

const MILLISECONDS_TO_NOTICE = 3000;

export interface StopButton {
  /** A flag in shared memory, which is 1 from a press of the button until the kernel has noticed. */
  readonly pressed: Int32Array;
  /** The name of the global function to call when the kernel does not notice. */
  readonly onUnnoticed: string;
}

export function press({ pressed }: StopButton): void {
  Atomics.store(pressed, 0, 1);
}

/**
 * Sleeps until the kernel has noticed the press. If that takes too long, the kernel is made to tell the learner what to
 * do.
 */
export function reportIfUnnoticed({ pressed, onUnnoticed }: StopButton): void {
  if (Atomics.wait(pressed, 0, 1, MILLISECONDS_TO_NOTICE) !== "timed-out") return;
  // The inspector can run a function on the kernel's thread however busy that is.
  const inspector = new Session();
  inspector.connectToMainThread();
  inspector.post("Runtime.evaluate", { expression: `${onUnnoticed}()` });
  inspector.disconnect();
}
