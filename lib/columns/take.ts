import { constantVector } from "./build.js";
import { EntriesBuilder } from "./entries.js";
import {
  allocate,
  BATCH_ROWS,
  entryCount,
  hasEntries,
  isValid,
  markNull,
  wordsOf,
  type Batch,
  type FixedValues,
  type FixedVector,
  type StringVector,
  type Validity,
  type Vector,
} from "./vector.js";

export function sequence(start: number, end: number): Int32Array {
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

/** The rows where a boolean vector is true: neither false nor null. */
export function trueRows(vector: Vector): Int32Array {
  const { values, validity, length } = vector as FixedVector;
  const rows = new Int32Array(length);
  let count = 0;
  for (let row = 0; row < length; row++) if (values[row] !== 0 && isValid(validity, row)) rows[count++] = row;
  return rows.subarray(0, count);
}

export function takeWords(
  source: Int32Array,
  rows: Int32Array,
  target: Int32Array = new Int32Array(rows.length),
): Int32Array {
  for (let index = 0; index < rows.length; index++) target[index] = source[rows[index]];
  return target;
}

function takeWordPairs(source: Int32Array, rows: Int32Array, target: Int32Array): void {
  for (let index = 0; index < rows.length; index++) {
    target[2 * index] = source[2 * rows[index]];
    target[2 * index + 1] = source[2 * rows[index] + 1];
  }
}

function takeValues({ type, values }: FixedVector, rows: Int32Array): FixedValues {
  const taken = allocate(type, rows.length);
  if (values.BYTES_PER_ELEMENT === 8) takeWordPairs(wordsOf(values), rows, wordsOf(taken));
  else if (values.BYTES_PER_ELEMENT === 4) takeWords(wordsOf(values), rows, wordsOf(taken));
  else for (let index = 0; index < rows.length; index++) taken[index] = values[rows[index]];
  return taken;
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
  if (!hasEntries(vector)) return { type: vector.type, ...shape, values: takeValues(vector, rows) };
  const codes = vector.codes === null ? rows : takeWords(vector.codes, rows);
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

export function sliceBatch(batch: Batch, start: number, end: number): Batch {
  const stop = Math.min(end, batch.length);
  return start === 0 && stop === batch.length ? batch : takeBatch(batch, sequence(start, stop));
}

export function* inBatches(batch: Batch, rows = BATCH_ROWS): Iterable<Batch> {
  for (let start = 0; start < batch.length; start += rows) yield sliceBatch(batch, start, start + rows);
}

/** The same rows without the entries that none of them uses. */
export function compact(vector: StringVector): StringVector {
  const { entries, codes, length } = vector;
  if (codes === null) return vector;
  const { offsets, bytes } = entries;
  const size = entryCount(entries);
  const kept = new EntriesBuilder(Math.min(size, length));
  // With far more entries than rows, tracking which ones repeat costs more than copying one for each row.
  if (size > length * 16) {
    for (let row = 0; row < length; row++) kept.add(bytes, offsets[codes[row]], offsets[codes[row] + 1]);
    return { ...vector, entries: kept.finish(), codes: null };
  }
  const renumbered = new Int32Array(size).fill(-1);
  const newCodes = new Int32Array(length);
  for (let row = 0; row < length; row++) {
    const code = codes[row];
    if (renumbered[code] < 0) renumbered[code] = kept.add(bytes, offsets[code], offsets[code + 1]);
    newCodes[row] = renumbered[code];
  }
  return { ...vector, entries: kept.finish(), codes: kept.size === length ? null : newCodes };
}

export function compactBatch({ length, columns }: Batch): Batch {
  return { length, columns: columns.map((column) => (hasEntries(column) ? compact(column) : column)) };
}
