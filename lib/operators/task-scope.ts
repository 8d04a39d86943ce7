import { type Statement } from "../records/job.js";

/** The metrics that code deep inside a task adds to, through `currentTask`. */
export interface TaskCounters {
  localBytesRead: number;
  remoteBytesRead: number;
  udfCalls: number;
  joinPairs: number;
  valueBytesDeserialized: number;
  broadcastBytesDeserialized: number;
  executorDeserializeTime: number;
  frameRows: number;
  jsonParses: number;
}

/** A sign that a file is not being read as its writer meant. The rows stay Spark's, and the driver warns. */
export interface FileWarning {
  readonly path: string;
  /** One warning of each kind for a file is enough. */
  readonly kind: string;
  /** The cause, and what to do about it. */
  readonly problem: string;
  /** In a text file, where the record starts. */
  readonly place?: { readonly offset: number; readonly encoding: string; readonly lineSeparator?: string };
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
  readonly fileWarnings: FileWarning[];
}

// An executor runs one task at a time, so this need not be passed through every operator.
let current: TaskScope | undefined;

export function enterTask(task: Pick<TaskScope, "partitionId" | "attemptNumber" | "executor" | "counters">): TaskScope {
  current = { ...task, contexts: new Map(), accumulated: new Map(), statements: [], fileWarnings: [] };
  return current;
}

/** The running task, or undefined in the driver. */
export const taskIfAny = (): TaskScope | undefined => current;

export function currentTask(): TaskScope {
  if (current) return current;
  throw new Error("A user's function can run only in a task.");
}

const MOST_FILE_WARNINGS = 3;

export function warnAboutFile(warning: FileWarning): void {
  if (!current || current.fileWarnings.length >= MOST_FILE_WARNINGS) return;
  const isKnown = current.fileWarnings.some(({ path, kind }) => path === warning.path && kind === warning.kind);
  if (!isKnown) current.fileWarnings.push(warning);
}
