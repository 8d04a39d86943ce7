// How the library reaches its reader in a browser: the worker that runs a cell says where the cell's outputs go.
import type { RunningJob } from "../../records/job.js";
import type { Display, Send } from "../contract.js";

export interface CellOutputs {
  /** Adds an output. */
  readonly display: Send;
  /** Replaces the last status, as a progress bar does. */
  readonly status: Send;
  /** Hears of each job that the cell starts, to wait for its end after a stop. */
  readonly adopt?: (job: RunningJob) => void;
}

let outputs: CellOutputs | undefined;
const interruptHandlers = new Set<() => void>();

/** Sends the library's outputs to a cell from now on, or else to the console. */
export function showOutputsIn(cell: CellOutputs | undefined): void {
  outputs = cell;
}

/** Cancels the jobs that are running. */
export function interrupt(): void {
  for (const handler of [...interruptHandlers]) handler();
}

export const display: Display = {
  inKernel: () => outputs !== undefined,
  kernelDisplay: () => outputs?.display,
  kernelStatus: () => outputs?.status,
  showTerminalStatus: () => undefined,
  onInterrupt(handler) {
    interruptHandlers.add(handler);
    return () => void interruptHandlers.delete(handler);
  },
  // One cell runs at a time, so every job is that cell's.
  runningCell: { getStore: () => outputs?.adopt && { adopt: outputs.adopt } },
};
