import type { Statement } from "../plan/jdbc.js";

/** What a task counts in places that its metrics are not passed to. */
export interface TaskCounters {
  localBytesRead: number;
  remoteBytesRead: number;
  udfCalls: number;
  valueBytesDeserialized: number;
  broadcastBytesDeserialized: number;
  executorDeserializeTime: number;
}

/** The running task, for what a user's function can see of it and leave behind in it. */
export interface TaskScope {
  readonly partitionId: number;
  readonly attemptNumber: number;
  readonly executor: number;
  readonly counters: TaskCounters;
  /** Each function's second argument, by the function's id. */
  readonly contexts: Map<number, object>;
  /** What the task has added to each accumulator. */
  readonly accumulated: Map<number, unknown>;
  readonly statements: Statement[];
}

// An executor runs one task at a time, so this need not be passed through every operator.
let current: TaskScope | undefined;

export function enterTask(task: Pick<TaskScope, "partitionId" | "attemptNumber" | "executor" | "counters">): TaskScope {
  return (current = { ...task, contexts: new Map(), accumulated: new Map(), statements: [] });
}

/** Undefined in the driver. */
export const taskIfAny = (): TaskScope | undefined => current;

export function currentTask(): TaskScope {
  if (current) return current;
  throw new Error("A user's function can run only in a task.");
}
