import { constantVector } from "./build.js";
import { isSparse, isTooSparseToCopy, pickEntries } from "./entries.js";
import type { ArrayKind } from "./kernel-memory.js";
import { addressOf, intsFrom, kernels, resultAt, room, viewOf, withKernels } from "./kernels.js";
import { takeValidity } from "./validity.js";
import {
  BATCH_ROWS,
  entryCount,
  hasEntries,
  type Batch,
  type FixedValues,
  type StringVector,
  type Validity,
  type Vector,
} from "./vector.js";

export function sequence(start: number, end: number): Int32Array {
  return intsFrom(end - start, (rows) => kernels.countUp(start, end - start, rows));
}

export function rowsWhere(length: number, test: (row: number) => boolean): Int32Array {
  const rows = new Int32Array(length);
  let count = 0;
  for (let row = 0; row < length; row++) if (test(row)) rows[count++] = row;
  return rows.subarray(0, count);
}

export function takeValues<T extends FixedValues>(values: T, rows: Int32Array): T {
  const [Values, { length }] = [values.constructor as unknown as ArrayKind<T>, rows];
  if (isTooSparseToCopy(values, length, values.length)) {
    const taken = new Values(length);
    for (let index = 0; index < length; index++) taken[index] = values[rows[index]];
    return taken;
  }
  return withKernels(() => {
    const taken = room(length * values.BYTES_PER_ELEMENT);
    kernels.gather(addressOf(values), values.BYTES_PER_ELEMENT, addressOf(rows), length, taken);
    return resultAt(Values, taken, length);
  });
}

function takeWith(validity: Validity, vector: Vector, rows: Int32Array): Vector {
  const { length } = rows;
  if (!hasEntries(vector)) return { type: vector.type, length, validity, values: takeValues(vector.values, rows) };
  const codes = vector.codes === null ? rows : takeValues(vector.codes, rows);
  return { type: vector.type, length, validity, entries: vector.entries, codes };
}

/** The given rows, in the given order. */
export function take(vector: Vector, rows: Int32Array): Vector {
  return takeWith(vector.validity && takeValidity(vector.validity, rows), vector, rows);
}

export const NO_ROW = -1;

/** Like `take` of each, with a null wherever the row is `NO_ROW`. */
export function takeOrNull(vectors: readonly Vector[], rows: Int32Array): readonly Vector[] {
  const { length } = rows;
  if (vectors.length === 0 || vectors[0].length === 0)
    return vectors.map(({ type }) => constantVector(type, null, length));
  return withKernels(() => {
    if (length === vectors[0].length && kernels.isCountingUp(addressOf(rows), length)) return vectors;
    const clamped = room(4 * length);
    if (!kernels.clampRows(addressOf(rows), length, clamped)) return vectors.map((vector) => take(vector, rows));
    const inRange = resultAt(Int32Array, clamped, length);
    return vectors.map((vector) => takeWith(takeValidity(vector.validity, rows), vector, inRange));
  });
}

export function takeBatch(batch: Batch, rows: Int32Array): Batch {
  return { length: rows.length, columns: batch.columns.map((column) => take(column, rows)) };
}

function sliceValidity(validity: Uint8Array, start: number, end: number): Validity {
  const skipped = start & ~7;
  return takeValidity(validity.subarray(skipped >> 3, (end + 7) >> 3), sequence(start - skipped, end - skipped));
}

/** A run of rows. It shares their memory. */
export function slice(vector: Vector, start: number, end: number): Vector {
  const length = end - start;
  if (length === vector.length) return vector;
  const validity = vector.validity && sliceValidity(vector.validity, start, end);
  if (!hasEntries(vector)) return { type: vector.type, length, validity, values: vector.values.subarray(start, end) };
  const { type, entries, codes } = vector;
  if (codes !== null) return { type, length, validity, entries, codes: codes.subarray(start, end) };
  const given = entries.offsets.subarray(start, end + 1);
  const offsets = intsFrom(length + 1, (moved) => kernels.addToAll(addressOf(given), length + 1, -given[0], moved));
  return {
    type,
    length,
    validity,
    entries: { offsets, bytes: entries.bytes.subarray(given[0], given[length]) },
    codes,
  };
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
  const { type, validity, entries, codes, length } = vector;
  if (codes === null) return vector;
  const size = entryCount(entries);
  // With far more entries than rows, tracking which ones repeat costs more than copying one for each row.
  if (isSparse(length, size)) return { type, length, validity, entries: pickEntries(entries, codes), codes: null };
  return withKernels(() => {
    const [used, newCodes] = [room(4 * length), room(4 * length)];
    const count = kernels.listUsedEntries(addressOf(codes), size, length, used, newCodes);
    return {
      type,
      length,
      validity,
      entries: pickEntries(entries, viewOf(Int32Array, used, count)),
      codes: count === length ? null : resultAt(Int32Array, newCodes, length),
    };
  });
}

export function compactBatch({ length, columns }: Batch): Batch {
  return { length, columns: columns.map((column) => (hasEntries(column) ? compact(column) : column)) };
}
