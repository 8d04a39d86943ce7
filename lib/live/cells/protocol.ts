// What the page, the compiler's worker and the worker that runs cells say to each other. All of it is plain data.
import type { MimeBundle } from "../../platform/contract.js";
import type { Problem } from "../../workbook/kernel/cell-error.js";
import type { CellOutput } from "../../workbook/notebooks/notebook.js";

export interface CompiledCell {
  /** CommonJS, whose variables are properties of `exports`. */
  readonly script: string;
  /** The names that the cell declares. */
  readonly declared: readonly string[];
  /** The modules that the script requires. */
  readonly modules: readonly string[];
  /** For each line of the script, the columns at which code from a line of the cell starts. All count from 0. */
  readonly origins: readonly (readonly { readonly column: number; readonly line: number }[])[];
  /** Whether the last line is a call that draws its value, which then need not be printed. */
  readonly isResultShown: boolean;
}

/** A cell is compiled only if it has no problems. */
export interface CheckedCell {
  readonly problems: readonly Problem[];
  readonly compiled?: CompiledCell;
}

/** The property of `exports` that gets the value of a cell's last line. */
export const LAST_VALUE = "__lastValue";

export interface RunRequest {
  /** No two runs in a session have the same id. */
  readonly id: number;
  /** The number that the page shows beside the cell. */
  readonly number: number;
  readonly text: string;
  readonly compiled: CompiledCell;
}

/** An output as a notebook stores it, or a progress bar, which replaces the cell's last one. */
export type LiveOutput = CellOutput | { readonly output_type: "status"; readonly data: MimeBundle };

/** A cell has "failed" if its code was refused or threw. It is "unstarted" if a part of the site could not be loaded. */
export type Outcome = "ran" | "failed" | "stopped" | "unstarted";

export interface DataProgress {
  readonly text: string;
  /** From 0 to 1. */
  readonly fraction: number;
}

/** What the worker can call in the page. */
export interface PageApi {
  show(runId: number, output: LiveOutput): void;
  /** Called with nothing once the data is ready. */
  showProgress(progress: DataProgress | undefined): void;
  warn(warning: string): void;
  ask(runId: number, service: string, request: unknown): Promise<unknown>;
}
