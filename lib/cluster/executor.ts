import { clock, threads } from "#platform";
import type { ExecutorThread } from "../platform/contract.js";
import { messageOf, SparkError } from "../values/errors.js";
import type { HeldBlock, MemoryLimits } from "./cache/block-store.js";
import type { BlockUpdate } from "./cache/blocks.js";
import type { Request, StageSpec, Task, TaskReport } from "./task.js";

/**
 * Copying a full cache takes a few seconds. A thread that has sent nothing after this long is ended, and its cache
 * lost.
 */
const MILLISECONDS_TO_HAND_OVER = 10_000;

/**
 * What an executor's thread leaves to the one that replaces it. A task that is stuck in a user's function can be ended
 * only with its thread. Spark interrupts such a task and keeps the executor, so a cancelled job loses no cache there,
 * and must lose none here.
 */
export interface Handover {
  readonly blocks: readonly HeldBlock[];
  /** The changes to its blocks that no task has reported. */
  readonly updates: readonly BlockUpdate[];
}

/** A thread sends either the reply to the request with that id, or a handover as its last message. */
interface ThreadMessage {
  readonly id: number;
  readonly reply: never;
  readonly handover?: Handover;
}

export interface ExecutorEvents {
  /** The executor's thread has died, and its blocks with it. */
  onLost(): void;
  /** The executor's thread is being replaced. Gives the blocks that the new one is to hold. */
  onHandover(handover: Handover): HeldBlock[];
}

/** The driver's handle on one worker thread, which runs one task at a time. */
export class Executor {
  private thread?: ExecutorThread;
  private readonly pending = new Map<number, { resolve(reply: never): void; reject(error: Error): void }>();
  private readonly knownStages = new Set<number>();
  private requestCount = 0;
  /** Set while the thread is being replaced. It cancels the timer that would end the thread with no handover. */
  private cancelDeadline?: () => void;
  private handover?: Handover;

  constructor(
    readonly id: number,
    private readonly limits: MemoryLimits,
    private readonly events: ExecutorEvents,
  ) {
    this.start();
  }

  run(stage: StageSpec, task: Task): Promise<TaskReport> {
    const isKnown = this.knownStages.has(stage.id);
    this.knownStages.add(stage.id);
    return this.ask({ kind: "task", stageId: stage.id, stage: isKnown ? undefined : stage, task });
  }

  /** A copy of a block that the executor holds in memory. The answer comes once its running task pauses or ends. */
  fetch(key: string): Promise<Uint8Array[] | undefined> {
    return this.ask({ kind: "fetch", key });
  }

  forgetStage(stageId: number): void {
    if (this.knownStages.delete(stageId)) this.tell({ kind: "forgetStage", stageId });
  }

  /** Sends a request whose answer nobody waits for. */
  tell(request: Request): void {
    this.thread?.send({ request });
  }

  /** Ends the running task by moving to a new thread, which keeps the cached blocks and the shuffle files. */
  replaceThread(): void {
    if (!this.thread || this.cancelDeadline) return;
    this.cancelDeadline = clock.later(MILLISECONDS_TO_HAND_OVER, () => void this.stop());
    this.thread.interruptAndStop();
  }

  async stop(): Promise<void> {
    this.handover = undefined;
    // An answer that is already on its way would name files and blocks that are about to be lost.
    this.thread?.stopListening();
    await this.thread?.stop();
  }

  private ask<Reply>(request: Request): Promise<Reply> {
    return new Promise((resolve, reject) => {
      const thread = this.thread ?? this.start();
      const id = this.requestCount++;
      thread.send({ id, request });
      thread.keepAlive(true);
      this.pending.set(id, { resolve, reject });
    });
  }

  private start(inherited: readonly HeldBlock[] = []): ExecutorThread {
    this.thread = threads.start(
      { limits: this.limits, inherited },
      { onMessage: (message) => this.receive(message as ThreadMessage), onExit: (error) => this.afterExit(error) },
    );
    return this.thread;
  }

  private receive({ id, reply, handover }: ThreadMessage): void {
    if (handover) {
      this.handover = handover;
      // A task that ends after this would report blocks that the new thread does not have.
      this.thread?.stopListening();
      return;
    }
    this.pending.get(id)?.resolve(reply);
    // An idle executor must not keep a script alive.
    if (this.pending.delete(id) && this.pending.size === 0) this.thread?.keepAlive(false);
  }

  private afterExit(error: unknown): void {
    this.thread = undefined;
    this.knownStages.clear();
    this.cancelDeadline?.();
    this.cancelDeadline = undefined;
    const { handover } = this;
    this.handover = undefined;
    if (handover) this.start(this.events.onHandover(handover));
    else this.events.onLost();

    const cause = error === undefined ? "it exited" : messageOf(error);
    for (const { reject } of this.pending.values())
      reject(new SparkError("EXECUTOR_LOST", `Executor ${this.id} was lost: ${cause}.`));
    this.pending.clear();
  }
}
