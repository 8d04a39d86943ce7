// Turns whatever a cell threw into the three fields of Jupyter's error message, in the learner's terms: their cells and
// lines.
import { inspect } from "#platform";
import { lineOf } from "./cell-error.js";

const MOST_PLACES = 6;

export interface CellSource {
  /** The number in brackets that the notebook shows beside this run of the cell. */
  readonly number: number;
  readonly text: string;
  /** The cell's line for a line and a column of its compiled script. All count from 1. */
  lineAt(line: number, column: number): number;
}

export interface Place {
  readonly cell: number;
  readonly line: number;
}

export interface ErrorReport {
  readonly ename: string;
  readonly evalue: string;
  readonly traceback: string[];
}

/** The file name under which a cell's script runs, and so appears in a stack. */
export const scriptNameOf = (cell: number): string => `notebook-cell-${cell}`;

/** V8 starts a frame with "at". Firefox and Safari put an "@" before its place. */
const FRAME_IN_CELL = /^(?: +at .*\b|.*@)notebook-cell-(\d+):(\d+):(\d+)\)?$/gm;

function placesInStack(error: unknown, cells: ReadonlyMap<number, CellSource>): Place[] {
  const stack = error instanceof Error ? String(error.stack) : "";
  return [...stack.matchAll(FRAME_IN_CELL)].map((frame) => {
    const [cell, line, column] = frame.slice(1).map(Number);
    return { cell, line: cells.get(cell)?.lineAt(line, column) ?? 0 };
  });
}

function nameAndMessage(error: unknown): [name: string, message: string] {
  if (!(error instanceof Error)) return ["Uncaught", typeof error === "string" ? error : inspect(error)];
  // The require stack lists the kernel's own files, which tell the learner nothing.
  const message = error.message.replace(/\nRequire stack:[^]*/, "");
  const inner = error instanceof AggregateError ? error.errors : [error.cause];
  const causes = inner.filter((cause) => cause instanceof Error && !message.includes(cause.message));
  return [error.name, [message, ...causes.map((cause) => `Caused by: ${cause.message}`)].join("\n")];
}

/**
 * The message, then the lines of the cells that led to it, innermost first. The stack of an error from the engine often
 * has no frame in a cell, so `awaits` adds the awaits that the error passed through.
 */
export function errorReport(
  error: unknown,
  awaits: readonly Place[],
  cells: ReadonlyMap<number, CellSource>,
  runningCell: number,
): ErrorReport {
  const [ename, evalue] = nameAndMessage(error);
  const places = [...placesInStack(error, cells), ...awaits].flatMap(({ cell, line }) => {
    const source = cells.get(cell);
    const code = lineOf(source?.text ?? "", line);
    const where = cell === runningCell ? `line ${line}` : `cell [${source?.number}], line ${line}`;
    return code ? `  at ${where}: ${code}` : [];
  });
  const shownPlaces = [...new Set(places)].slice(0, MOST_PLACES);
  return { ename, evalue, traceback: [`${ename}: ${evalue}`, ...shownPlaces] };
}
