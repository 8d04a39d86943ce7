import { SparkError } from "../values/errors.js";

// Row numbers, offsets and block sizes are 32-bit integers. A larger number would wrap round and read the wrong bytes
// with no error, so whatever makes a vector or a block checks its size here first.

const MOST_BYTES = 2 ** 31 - 16;

/** The limit is half of what an int32 holds, so that two row numbers can be added. */
const MOST_ROWS = 2 ** 30;

/**
 * An operator that can spill does so before it holds this much in one column of strings or arrays, whatever its budget.
 * The kernels cannot allocate more than 1 GB in one piece.
 */
export const MOST_TEXT_BEFORE_SPILLING = 0.75 * 2 ** 30;

/** Steps that join small batches or blocks into larger ones stop at this size, which only very wide rows reach. */
export const MOST_JOINED_BYTES = 2 ** 26;

const ADVICE =
  "Use more partitions, or select fewer or shorter values first. A window holds all the rows of one key at once, " +
  "and a hash join holds a whole partition of one side, where a sort-merge join can spill.";

export function tooLargeForOneTask(problem: string): SparkError {
  return new SparkError("UNABLE_TO_ACQUIRE_MEMORY", `${problem} ${ADVICE}`);
}

/** Checks the size of one column's strings, or of one block. */
export function requireBytesFit(bytes: number): void {
  if (bytes <= MOST_BYTES) return;
  throw tooLargeForOneTask("One task needs 2 GB or more in one piece, which is more than a piece can hold.");
}

/** Checks how many elements the arrays of one column have in all. They are the rows of its child vector. */
export function requireElementsFit(elements: number): void {
  if (elements <= MOST_ROWS) return;
  throw tooLargeForOneTask(
    `One task needs ${elements} array elements in one piece, and a piece holds ${MOST_ROWS} at most.`,
  );
}

export function requireRowsFit(rows: number): void {
  if (rows <= MOST_ROWS) return;
  throw tooLargeForOneTask(`One task needs ${rows} rows in one piece, and a piece holds ${MOST_ROWS} at most.`);
}
