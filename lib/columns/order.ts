import { comparatorFor } from "../values/type-traits.js";
import { compareEntries } from "./entries.js";
import { ASCENDING, columnsIn, type Direction } from "./kernel-columns.js";
import { addressOf, resultAt, intsFrom, kernels, scratchBytes, withKernels, type Address } from "./kernels.js";
import { asNarrow } from "./longs.js";
import { isValid, valueReader, type Batch, type Vector } from "./vector.js";

export type { Direction };

/** For each row, a run of rows from its start up to its end. */
export interface Spans {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

/** Compares a row of one set of key columns with a row of another. */
export type RowComparator = (left: number, right: number) => number;

function presentComparator(a: Vector, b: Vector): RowComparator {
  if (a.type === "string" && b.type === "string") {
    return (left, right) => compareEntries(a.entries, a.codes?.[left] ?? left, b.entries, b.codes?.[right] ?? right);
  }
  const readA = valueReader(a);
  const readB = valueReader(b);
  const compare = comparatorFor(a.type);
  return (left, right) => compare(readA(left) as number, readB(right) as number);
}

export function rowComparator(
  a: readonly Vector[],
  b: readonly Vector[],
  directions: readonly Direction[],
): RowComparator {
  const comparators = a.map((column, index) => presentComparator(column, b[index]));
  return (left, right) => {
    for (let index = 0; index < comparators.length; index++) {
      const hasLeft = isValid(a[index].validity, left);
      const hasRight = isValid(b[index].validity, right);
      if (hasLeft !== hasRight) return hasLeft === directions[index].nullsFirst ? 1 : -1;
      const order = hasLeft ? comparators[index](left, right) : 0;
      if (order !== 0) return directions[index].ascending ? order : -order;
    }
    return 0;
  };
}

/** The first row in `[0, length)` that passes a test which, once passed, is passed by every later row. */
export function firstRowWhere(length: number, test: (row: number) => boolean): number {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** In sorted keys, the first row that equals the last one. That run of equal rows may go on in the next batch. */
export function lastRunStart({ columns, length }: Batch): number {
  const compare = rowComparator(
    columns,
    columns,
    columns.map(() => ASCENDING),
  );
  return firstRowWhere(length, (row) => compare(row, length - 1) === 0);
}

/** The spans that a kernel writes at the addresses it is given. */
export function spansFrom(length: number, write: (starts: Address, ends: Address) => void): Spans {
  return withKernels(() => {
    const starts = scratchBytes(4 * length);
    const ends = scratchBytes(4 * length);
    write(starts, ends);
    return { starts: resultAt(Int32Array, starts, length), ends: resultAt(Int32Array, ends, length) };
  });
}

/** The row numbers in sorted order. Ties keep their order. */
export function sortedRows(keys: readonly Vector[], directions: readonly Direction[], length: number): Int32Array {
  return intsFrom(length, (rows) => kernels.sortRows(columnsIn(keys, directions), keys.length, length, rows));
}

/** For each row of sorted keys, the rows that equal it. */
export function runsOfEqual(keys: readonly Vector[], length: number): Spans {
  return spansFrom(length, (starts, ends) => kernels.findRuns(columnsIn(keys), keys.length, length, starts, ends));
}

/**
 * For each row of `keys`, the rows of `others` that equal it. Both are in ascending order, and a null equals nothing.
 */
export function matchSorted(keys: Batch, others: Batch): Spans {
  return spansFrom(keys.length, (starts, ends) => {
    const own = columnsIn(keys.columns);
    const theirs = columnsIn(others.columns);
    kernels.mergeKeys(own, theirs, keys.columns.length, keys.length, others.length, starts, ends);
  });
}

function countBeforeLast(keys: Batch, others: Batch, orEqual: boolean): number {
  return withKernels(() => {
    const own = columnsIn(keys.columns);
    const theirs = columnsIn(others.columns);
    return kernels.countRowsBefore(own, keys.length, theirs, others.length - 1, keys.columns.length, Number(orEqual));
  });
}

/** How many of the ascending `keys` come before the last of `others`. */
export const rowsBefore = (keys: Batch, others: Batch): number => countBeforeLast(keys, others, false);

/** How many of the ascending `keys` come before the last of `others`, or equal it. */
export const rowsUpTo = (keys: Batch, others: Batch): number => countBeforeLast(keys, others, true);

/** For each row, how many of the sorted `bounds` come before it. */
export function boundsBefore(keys: Batch, bounds: Batch, directions: readonly Direction[]): Int32Array {
  if (keys.columns.length === 0) return new Int32Array(keys.length);
  return intsFrom(keys.length, (counts) => {
    const own = columnsIn(keys.columns, directions);
    const theirs = columnsIn(bounds.columns, directions);
    return kernels.findRanges(own, theirs, keys.columns.length, keys.length, bounds.length, counts);
  });
}

/** The rows of the least and the greatest value, in a vector that has some and no nulls. */
export function extremeRows(vector: Vector): Int32Array {
  return intsFrom(2, (rows) => kernels.findExtremes(columnsIn([vector]), vector.length, rows));
}

/** For each group, the first of its rows that has a value and sorts before the others, or else `NO_ROW`. */
export function firstInGroups(
  vector: Vector,
  direction: Direction,
  groups: Int32Array,
  groupCount: number,
): Int32Array {
  return intsFrom(groupCount, (rows) =>
    kernels.findLeastInGroups(
      columnsIn([asNarrow(vector)], [direction]),
      addressOf(groups),
      vector.length,
      groupCount,
      rows,
    ),
  );
}
