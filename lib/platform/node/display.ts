// How the library reaches its reader under Node: a notebook cell, or else a terminal. A cell may be run by the
// workbook's own kernel (lib/workbook/kernel/), which sets `runningCell`, or by a stock tslab, whose state is only read
// here.
import { AsyncLocalStorage } from "node:async_hooks";
import { randomUUID } from "node:crypto";
import { createRequire } from "node:module";
import { join } from "node:path";
import type { RunningJob } from "../../records/job.js";
import { type Display, type MimeBundle, type Send } from "../contract.js";

const require = createRequire(import.meta.url);

export type WriteDisplayData = (
  content: { data: MimeBundle; metadata: object; transient?: object },
  isUpdate: boolean,
) => void;

/** One run of a notebook's cell, as the library sees it. */
export interface RunningCell {
  readonly writeDisplayData: WriteDisplayData;
  /** Tells the cell of a job that its code has started, so that the stop button ends that job too. */
  adopt(job: RunningJob): void;
}

/**
 * The cell whose code is running. The value follows that code through every await and timer, even past the cell's end.
 */
export const runningCell = new AsyncLocalStorage<RunningCell>();

export const inKernel = (): boolean => "__tslab__" in globalThis;

/** The writer that a stock tslab has, which is always that of the cell that started last. */
function writerOfLatestCell(): WriteDisplayData | undefined {
  // The running kernel may be a global copy of tslab, so look among the loaded modules instead of resolving ours.
  return Object.keys(require.cache)
    .filter((path) => path.endsWith(join("tslab", "dist", "jupyter.js")))
    .flatMap((path) => (require.cache[path]?.exports.lastWriteDisplayData as WriteDisplayData | null) ?? [])
    .at(0);
}

/** Writes to the output of the cell whose code is running. Each run of a cell has a writer of its own. */
function cellWriter(): WriteDisplayData | undefined {
  if (!inKernel()) return undefined;
  return runningCell.getStore()?.writeDisplayData ?? writerOfLatestCell();
}

/** The function that sends a bundle to the running cell, or nothing outside a kernel. */
export function kernelDisplay(): Send | undefined {
  const write = cellWriter();
  return write && ((data) => write({ data, metadata: {} }, false));
}

const statuses = new WeakMap<WriteDisplayData, Send>();

/** Like `kernelDisplay`, but each bundle replaces the last. A cell has one such place, and one function for it. */
export function kernelStatus(): Send | undefined {
  const write = cellWriter();
  if (!write) return undefined;
  if (!statuses.has(write)) statuses.set(write, newStatus(write));
  return statuses.get(write);
}

function newStatus(write: WriteDisplayData): Send {
  const transient = { display_id: randomUUID() };
  let isShown = false;
  return (data) => {
    write({ data, metadata: {}, transient }, isShown);
    isShown = true;
  };
}

/** Replaces the last line of the terminal. Nothing is written if standard error goes to a file or a pipe. */
export function showTerminalStatus(line: string): void {
  const { stderr } = process;
  if (!stderr.isTTY) return;
  const width = stderr.columns || 80;
  stderr.write(`\r\x1b[K${line.slice(0, width - 1)}`);
}

const interruptHandlers = new Set<() => void>();
let listening = false;

/** Calls `handler` when the notebook's stop button is pressed, until the returned function is called. */
export function onInterrupt(handler: () => void): () => void {
  if (inKernel() && !listening) {
    listening = true;
    // Node takes SIGINT over while a cell runs synchronously. A listener added then makes the next one kill a stock
    // kernel.
    setImmediate(() => process.on("SIGINT", () => [...interruptHandlers].forEach((each) => each())));
  }
  interruptHandlers.add(handler);
  return () => void interruptHandlers.delete(handler);
}

export const display: Display = { inKernel, kernelDisplay, kernelStatus, showTerminalStatus, onInterrupt, runningCell };
