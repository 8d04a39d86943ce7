import { variesInSize, type DataType } from "../values/types.js";
import { emptyBatch } from "./build.js";
import { compact } from "./take.js";
import {
  allocate,
  bytesOf,
  countRows,
  entryCount,
  isValid,
  markNull,
  type Batch,
  type FixedVector,
  type StringVector,
  type Validity,
  type Vector,
} from "./vector.js";

function concatValidity(vectors: readonly Vector[], length: number): Validity {
  let joined: Validity = null;
  let base = 0;
  for (const { validity, length: rows } of vectors) {
    for (let row = 0; validity !== null && row < rows; row++) {
      if (!isValid(validity, row)) joined = markNull(joined, base + row, length);
    }
    base += rows;
  }
  return joined;
}

function concatStrings(vectors: readonly StringVector[], length: number): Pick<StringVector, "entries" | "codes"> {
  const parts = vectors.map((vector) => (entryCount(vector.entries) > vector.length ? compact(vector) : vector));
  const offsets = new Int32Array(parts.reduce((sum, part) => sum + entryCount(part.entries), 1));
  const codes = parts.every((part) => part.codes === null) ? null : new Int32Array(length);
  let [firstRow, firstEntry] = [0, 0];
  for (const part of parts) {
    const size = entryCount(part.entries);
    const firstByte = offsets[firstEntry];
    for (let entry = 1; entry <= size; entry++) offsets[firstEntry + entry] = firstByte + part.entries.offsets[entry];
    for (let row = 0; codes !== null && row < part.length; row++) {
      codes[firstRow + row] = firstEntry + (part.codes === null ? row : part.codes[row]);
    }
    firstRow += part.length;
    firstEntry += size;
  }
  return { entries: { offsets, bytes: Buffer.concat(parts.map((part) => part.entries.bytes)) }, codes };
}

/** Joins one or more vectors of the same type. */
export function concat(vectors: readonly Vector[]): Vector {
  if (vectors.length === 1) return vectors[0];
  const { type } = vectors[0];
  const length = vectors.reduce((sum, vector) => sum + vector.length, 0);
  const validity = concatValidity(vectors, length);
  if (variesInSize(type)) return { type, length, validity, ...concatStrings(vectors as StringVector[], length) };
  const values = allocate(type, length);
  const target = bytesOf(values);
  let at = 0;
  for (const vector of vectors as FixedVector[]) at += bytesOf(vector.values).copy(target, at);
  return { type, length, validity, values };
}

export function concatBatches(batches: readonly Batch[], fields: readonly { type: DataType }[]): Batch {
  if (batches.length === 0) return emptyBatch(fields);
  return {
    length: countRows(batches),
    columns: fields.map((_, index) => concat(batches.map(({ columns }) => columns[index]))),
  };
}
