// The kernel's end of the control socket, which control-thread.ts holds.
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { STOP_BUTTON } from "./stop-button.js";
import type { StopButton } from "./stop-press.js";
import type { Socket } from "./tslab.js";

export interface ControlThreadData {
  readonly address: string;
  /** The key that signs Jupyter's messages. */
  readonly key: string;
  readonly button: StopButton;
  /** A flag in shared memory, which becomes 1 when the thread has closed the socket. */
  readonly isClosed: Int32Array;
}

const MILLISECONDS_TO_CLOSE = 1000;

/** Stands in for a socket, so that tslab's server can send its replies through the thread. */
export class ControlSocket implements Socket {
  closed = false;

  private constructor(private readonly thread: Worker) {}

  /** Waits until the socket is bound. Each request that arrives goes to `onRequest`. */
  static async bind(address: string, key: string, onRequest: (frames: Buffer[]) => void): Promise<ControlSocket> {
    const isClosed = new Int32Array(new SharedArrayBuffer(4));
    const workerData: ControlThreadData = { address, key, button: STOP_BUTTON, isClosed };
    const thread = new Worker(new URL("control-thread.js", import.meta.url), { workerData, execArgv: [] });
    thread.on("message", (frames: Uint8Array[] | null) => {
      if (frames) onRequest(frames.map((frame) => Buffer.from(frame)));
    });
    // The thread sends null once it has bound the socket.
    await once(thread, "message");
    const socket = new ControlSocket(thread);
    // ZeroMQ aborts the process if a thread is ended while it waits on a socket.
    process.once("exit", () => {
      socket.close();
      Atomics.wait(isClosed, 0, 0, MILLISECONDS_TO_CLOSE);
    });
    return socket;
  }

  send(frames: readonly (Buffer | string)[]): void {
    this.thread.postMessage(frames);
  }

  close(): void {
    this.closed = true;
    this.thread.postMessage(null);
  }
}
