import { constantVector } from "./build.js";
import { pickEntries } from "./entries.js";
import { copyIn, kernels, room, viewOf, withKernels } from "./kernels.js";
import {
  BATCH_ROWS,
  entryCount,
  hasEntries,
  isValid,
  markNull,
  wordsOf,
  type Batch,
  type FixedValues,
  type StringVector,
  type Validity,
  type Vector,
} from "./vector.js";

const FIRST_ROWS = new Int32Array(BATCH_ROWS).map((_, row) => row);

export function sequence(start: number, end: number): Int32Array {
  if (end <= BATCH_ROWS) return FIRST_ROWS.slice(start, end);
  const rows = new Int32Array(end - start);
  for (let index = 0; index < rows.length; index++) rows[index] = start + index;
  return rows;
}

export function rowsWhere(length: number, test: (row: number) => boolean): Int32Array {
  const rows = new Int32Array(length);
  let count = 0;
  for (let row = 0; row < length; row++) if (test(row)) rows[count++] = row;
  return rows.subarray(0, count);
}

/** A kernel is three times as fast, unless copying all the values to it costs more than it saves. */
const suitsKernel = (values: FixedValues, rows: Int32Array): boolean =>
  rows.length >= 256 && values.length <= 8 * rows.length;

function takeWordPairs(source: Int32Array, rows: Int32Array, target: Int32Array): void {
  for (let index = 0; index < rows.length; index++) {
    const from = rows[index] << 1;
    target[index << 1] = source[from];
    target[(index << 1) | 1] = source[from | 1];
  }
}

export function takeValues<T extends FixedValues>(values: T, rows: Int32Array): T {
  const { length } = rows;
  const Values = values.constructor as new (...args: [number] | [ArrayBuffer, number, number]) => T & { slice(): T };
  if (suitsKernel(values, rows)) {
    return withKernels(() => {
      const taken = room(length * values.BYTES_PER_ELEMENT);
      kernels.gather(copyIn(values), values.BYTES_PER_ELEMENT, copyIn(rows), length, taken);
      return viewOf(Values, taken, length).slice() as T;
    });
  }
  const taken = new Values(length);
  if (values.BYTES_PER_ELEMENT === 8) takeWordPairs(wordsOf(values), rows, wordsOf(taken));
  else if (values.BYTES_PER_ELEMENT === 4) copyWords(wordsOf(values), rows, wordsOf(taken));
  else for (let index = 0; index < length; index++) taken[index] = values[rows[index]];
  return taken;
}

function copyWords(source: Int32Array, rows: Int32Array, target: Int32Array): void {
  for (let index = 0; index < rows.length; index++) target[index] = source[rows[index]];
}

function takeValidity(source: Validity, rows: Int32Array): Validity {
  let taken: Validity = null;
  if (source === null) return null;
  for (let index = 0; index < rows.length; index++) {
    if (!isValid(source, rows[index])) taken = markNull(taken, index, rows.length);
  }
  return taken;
}

/** The given rows, in the given order. */
export function take(vector: Vector, rows: Int32Array): Vector {
  const shape = { length: rows.length, validity: takeValidity(vector.validity, rows) };
  if (!hasEntries(vector)) return { type: vector.type, ...shape, values: takeValues(vector.values, rows) };
  const codes = vector.codes === null ? rows : takeValues(vector.codes, rows);
  return { type: vector.type, ...shape, entries: vector.entries, codes };
}

export const NO_ROW = -1;

/** Like `take`, with a null wherever the row is `NO_ROW`. */
export function takeOrNull(vector: Vector, rows: Int32Array): Vector {
  if (vector.length === 0) return constantVector(vector.type, null, rows.length);
  if (!rows.includes(NO_ROW)) return take(vector, rows);
  const taken = take(
    vector,
    rows.map((row) => Math.max(row, 0)),
  );
  let { validity } = taken;
  for (let index = 0; index < rows.length; index++)
    if (rows[index] === NO_ROW) validity = markNull(validity, index, rows.length);
  return { ...taken, validity };
}

export function takeBatch(batch: Batch, rows: Int32Array): Batch {
  return { length: rows.length, columns: batch.columns.map((column) => take(column, rows)) };
}

/** A run of rows. It shares their memory. */
export function slice(vector: Vector, start: number, end: number): Vector {
  const length = end - start;
  if (length === vector.length) return vector;
  const validity = vector.validity && takeValidity(vector.validity, sequence(start, end));
  if (!hasEntries(vector)) return { type: vector.type, length, validity, values: vector.values.subarray(start, end) };
  const { type, entries, codes } = vector;
  if (codes !== null) return { type, length, validity, entries, codes: codes.subarray(start, end) };
  const offsets = entries.offsets.slice(start, end + 1);
  const bytes = entries.bytes.subarray(offsets[0], offsets[length]);
  for (let entry = 0, first = offsets[0]; entry <= length; entry++) offsets[entry] -= first;
  return { type, length, validity, entries: { offsets, bytes }, codes };
}

export function sliceBatch(batch: Batch, start: number, end: number): Batch {
  const stop = Math.min(end, batch.length);
  if (start === 0 && stop === batch.length) return batch;
  return { length: stop - start, columns: batch.columns.map((column) => slice(column, start, stop)) };
}

export function* inBatches(batch: Batch, rows = BATCH_ROWS): Iterable<Batch> {
  for (let start = 0; start < batch.length; start += rows) yield sliceBatch(batch, start, start + rows);
}

/** The same rows without the entries that none of them uses. */
export function compact(vector: StringVector): StringVector {
  const { entries, codes, length } = vector;
  if (codes === null) return vector;
  const size = entryCount(entries);
  // With far more entries than rows, tracking which ones repeat costs more than copying one for each row.
  if (size > length * 16) return { ...vector, entries: pickEntries(entries, codes), codes: null };
  const renumbered = new Int32Array(size).fill(-1);
  const [kept, newCodes] = [new Int32Array(Math.min(size, length)), new Int32Array(length)];
  let count = 0;
  for (let row = 0; row < length; row++) {
    const code = codes[row];
    if (renumbered[code] < 0) kept[(renumbered[code] = count++)] = code;
    newCodes[row] = renumbered[code];
  }
  return {
    ...vector,
    entries: pickEntries(entries, kept.subarray(0, count)),
    codes: count === length ? null : newCodes,
  };
}

export function compactBatch({ length, columns }: Batch): Batch {
  return { length, columns: columns.map((column) => (hasEntries(column) ? compact(column) : column)) };
}
