import { constantVector } from "./build.js";
import { isSparse, isTooSparseToCopy, pickEntries } from "./entries.js";
import type { ArrayKind } from "./kernel-memory.js";
import { addressOf, intsFrom, kernels, resultAt, scratchBytes, viewOf, withKernels } from "./kernels.js";
import { takeValidity } from "./validity.js";
import {
  BATCH_ROWS,
  byLayout,
  entryCount,
  type Batch,
  type EntryVector,
  type FixedValues,
  type LayoutCases,
  type ListEntries,
  type ListVector,
  type Validity,
  type Vector,
} from "./vector.js";
import { elementPositions } from "./elements.js";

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
  const Values = values.constructor as unknown as ArrayKind<T>;
  const { length } = rows;
  if (isTooSparseToCopy(values, length, values.length)) {
    const taken = new Values(length);
    for (let index = 0; index < length; index++) taken[index] = values[rows[index]];
    return taken;
  }
  return withKernels(() => {
    const taken = scratchBytes(length * values.BYTES_PER_ELEMENT);
    kernels.gather(addressOf(values), values.BYTES_PER_ELEMENT, addressOf(rows), length, taken);
    return resultAt(Values, taken, length);
  });
}

/** The rows to take, and the validity that the result is to have. */
interface Taking {
  readonly rows: Int32Array;
  readonly validity: Validity;
}

/** Only the codes move. The result shares the vector's entries. */
function takeCodes({ type, entries, codes }: EntryVector, { rows, validity }: Taking): Vector {
  const { length } = rows;
  return { type, length, validity, entries, codes: codes === null ? rows : takeValues(codes, rows) } as EntryVector;
}

const TAKE: LayoutCases<Vector, Taking> = {
  fixed: ({ type, values }, { rows, validity }) => ({
    type,
    length: rows.length,
    validity,
    values: takeValues(values, rows),
  }),
  text: takeCodes,
  list: takeCodes,
  struct({ type, fields }, { rows, validity }) {
    return { type, length: rows.length, validity, fields: fields.map((field) => take(field, rows)) };
  },
};

const takeWith = (validity: Validity, vector: Vector, rows: Int32Array): Vector =>
  byLayout(vector, TAKE, { rows, validity });

/** The given rows, in the given order. */
export function take(vector: Vector, rows: Int32Array): Vector {
  return takeWith(vector.validity && takeValidity(vector.validity, rows), vector, rows);
}

export const NO_ROW = -1;

/** Like `take` of each vector, with a null wherever the row is `NO_ROW`. */
export function takeOrNull(vectors: readonly Vector[], rows: Int32Array): readonly Vector[] {
  const { length } = rows;
  if (vectors.length === 0 || vectors[0].length === 0)
    return vectors.map(({ type }) => constantVector(type, null, length));
  return withKernels(() => {
    if (length === vectors[0].length && kernels.isCountingUp(addressOf(rows), length)) return vectors;
    const clamped = scratchBytes(4 * length);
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

/** The offsets of the entries from `start` up to `end`, moved to begin at 0. */
function sliceOffsets(offsets: Int32Array, start: number, end: number): Int32Array {
  const given = offsets.subarray(start, end + 1);
  return intsFrom(given.length, (moved) => kernels.addToAll(addressOf(given), given.length, -given[0], moved));
}

/** The rows from `start` up to `end`. The result shares their memory. */
export function slice(vector: Vector, start: number, end: number): Vector {
  const length = end - start;
  if (length === vector.length) return vector;
  const validity = vector.validity && sliceValidity(vector.validity, start, end);
  return byLayout<Vector>(vector, {
    fixed: ({ type, values }) => ({ type, length, validity, values: values.subarray(start, end) }),
    text({ type, entries, codes }) {
      if (codes !== null) return { type, length, validity, entries, codes: codes.subarray(start, end) };
      const bytes = entries.bytes.subarray(entries.offsets[start], entries.offsets[end]);
      return { type, length, validity, entries: { offsets: sliceOffsets(entries.offsets, start, end), bytes }, codes };
    },
    list({ type, entries, codes }) {
      if (codes !== null) return { type, length, validity, entries, codes: codes.subarray(start, end) };
      const elements = slice(entries.elements, entries.offsets[start], entries.offsets[end]);
      const offsets = sliceOffsets(entries.offsets, start, end);
      return { type, length, validity, entries: { offsets, elements }, codes };
    },
    struct: ({ type, fields }) => ({ type, length, validity, fields: fields.map((field) => slice(field, start, end)) }),
  });
}

export function sliceBatch(batch: Batch, start: number, end: number): Batch {
  const stop = Math.min(end, batch.length);
  if (start === 0 && stop === batch.length) return batch;
  return { length: stop - start, columns: batch.columns.map((column) => slice(column, start, stop)) };
}

export function* inBatches(batch: Batch, rows = BATCH_ROWS): Iterable<Batch> {
  for (let start = 0; start < batch.length; start += rows) yield sliceBatch(batch, start, start + rows);
}

/** A copy of the `wanted` entries of a list vector, end to end. */
function pickLists(lists: ListVector, wanted: Int32Array): ListEntries {
  const { offsets, positions } = elementPositions({ ...lists, length: wanted.length, validity: null, codes: wanted });
  return { offsets, elements: compact(take(lists.entries.elements, positions)) };
}

/** `pick` copies the entries that it is given the numbers of. */
function withUsedEntries<Source extends EntryVector>(
  vector: Source,
  pick: (wanted: Int32Array) => Source["entries"],
): Source {
  const { type, validity, codes, length } = vector;
  if (codes === null) return vector;
  const size = entryCount(vector.entries);
  // With far more entries than rows, tracking which ones repeat costs more than copying one for each row.
  if (isSparse(length, size)) return { type, length, validity, entries: pick(codes), codes: null } as Source;
  return withKernels(() => {
    const used = scratchBytes(4 * length);
    const newCodes = scratchBytes(4 * length);
    const count = kernels.listUsedEntries(addressOf(codes), size, length, used, newCodes);
    return {
      type,
      length,
      validity,
      entries: pick(viewOf(Int32Array, used, count)),
      codes: count === length ? null : resultAt(Int32Array, newCodes, length),
    } as Source;
  });
}

/** Drops the entries that no row uses. If the vector has codes, the result has its own copy of the others. */
export function compact<Source extends Vector>(vector: Source): Source {
  return byLayout<Vector>(vector, {
    fixed: (numbers) => numbers,
    text: (strings) => withUsedEntries(strings, (wanted) => pickEntries(strings.entries, wanted)),
    list: (lists) => withUsedEntries(lists, (wanted) => pickLists(lists, wanted)),
    struct: (structs) => ({ ...structs, fields: structs.fields.map((field) => compact(field)) }),
  }) as Source;
}

/** Gives every row an entry of its own, so that the vector takes as much memory as its values would one by one. */
export function withoutCodes(vector: Vector): Vector {
  return byLayout<Vector>(vector, {
    fixed: (numbers) => numbers,
    text: (strings) =>
      strings.codes ? { ...strings, entries: pickEntries(strings.entries, strings.codes), codes: null } : strings,
    list(lists) {
      const { offsets, elements } = lists.codes ? pickLists(lists, lists.codes) : lists.entries;
      return { ...lists, entries: { offsets, elements: withoutCodes(elements) }, codes: null };
    },
    struct: (structs) => ({ ...structs, fields: structs.fields.map(withoutCodes) }),
  });
}

export function compactBatch({ length, columns }: Batch): Batch {
  return { length, columns: columns.map((column) => compact(column)) };
}
