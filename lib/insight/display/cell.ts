import { AsyncLocalStorage } from "node:async_hooks";
import type { RunningJob } from "../../records/job.js";

/** One output in each of its forms, by media type. */
export type MimeBundle = Record<string, unknown>;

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

/** The workbook's kernel sets this. It follows a cell's code through every await and timer, even once another cell is running. */
export const runningCell = new AsyncLocalStorage<RunningCell>();
