// Runs code in a worker thread that is too busy to read its messages. Only the inspector can do that.
import { Session } from "node:inspector";
import type { Worker } from "node:worker_threads";

interface Interruption {
  readonly expression: string;
  /** Called once the thread has evaluated the expression. */
  readonly onDone: () => void;
}

/**
 * One inspector session serves the whole process, and stays open. When a session begins to watch workers, Node reports
 * each from a list that is not locked, and the process crashes if a thread ends just then. An interrupted thread is
 * about to end, so a session for each interruption would meet that race whenever two executors are stopped together.
 */
class Interrupter {
  private readonly inspector = new Session();
  /** The inspector's id for its link to each thread, by the thread's id. */
  private readonly links = new Map<number, string>();
  private readonly waiting = new Map<number, Interruption>();

  constructor() {
    this.inspector.connect();
    this.inspector.on("NodeWorker.attachedToWorker", ({ params: { sessionId, workerInfo } }) => {
      const threadId = Number(/^\[worker (\d+)\]/.exec(workerInfo.title)?.[1]);
      this.links.set(threadId, sessionId);
      this.send(threadId);
    });
    this.inspector.on("NodeWorker.receivedMessageFromWorker", ({ params: { sessionId } }) => {
      this.waiting.get(this.threadAt(sessionId))?.onDone();
    });
    this.inspector.on("NodeWorker.detachedFromWorker", ({ params: { sessionId } }) => {
      this.links.delete(this.threadAt(sessionId));
    });
    this.inspector.post("NodeWorker.enable", { waitForDebuggerOnStart: false });
  }

  interrupt(worker: Worker, interruption: Interruption): void {
    const { threadId } = worker;
    this.waiting.set(threadId, interruption);
    worker.once("exit", () => this.waiting.delete(threadId));
    this.send(threadId);
  }

  /** A thread that is still starting has no link yet. Its request is sent when the link is made. */
  private send(threadId: number): void {
    const sessionId = this.links.get(threadId);
    const expression = this.waiting.get(threadId)?.expression;
    if (sessionId === undefined || expression === undefined) return;
    const message = JSON.stringify({ id: 1, method: "Runtime.evaluate", params: { expression } });
    this.inspector.post("NodeWorker.sendMessageToWorker", { sessionId, message });
  }

  private threadAt(sessionId: string): number {
    return [...this.links].find(([, link]) => link === sessionId)?.[0] ?? NaN;
  }
}

let interrupter: Interrupter | undefined;

export function interrupt(worker: Worker, interruption: Interruption): void {
  interrupter ??= new Interrupter();
  interrupter.interrupt(worker, interruption);
}
