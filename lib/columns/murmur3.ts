import { elementsOf } from "./elements.js";
import { columnsIn } from "./kernel-columns.js";
import { intsFrom, kernels, viewOf, withKernels, type Address } from "./kernels.js";
import { rowsWhere, take } from "./take.js";
import { hasEntries, type Vector } from "./vector.js";

// The 32-bit Murmur3 that Spark's `hash` function and hash partitioning use.

const SEED = 42;

/** A round for each position, over the arrays that are long enough. */
function foldArrays(column: Vector, hashes: Address): void {
  const { elements, offsets } = elementsOf(column);
  let rows = rowsWhere(column.length, (row) => offsets[row] < offsets[row + 1]);
  for (let position = 0; rows.length > 0; position++) {
    const found = take(
      elements,
      rows.map((row) => offsets[row] + position),
    );
    const before = viewOf(Int32Array, hashes, column.length);
    const seeds = rows.map((row) => before[row]);
    const folded = hashRows([found], rows.length, seeds);
    const all = viewOf(Int32Array, hashes, column.length);
    rows.forEach((row, index) => (all[row] = folded[index]));
    rows = rows.filter((row) => offsets[row] + position + 1 < offsets[row + 1]);
  }
}

function foldAll(columns: readonly Vector[], length: number, hashes: Address): undefined {
  for (const column of columns) {
    if (hasEntries(column) && column.type !== "string") foldArrays(column, hashes);
    else withKernels(() => kernels.foldHashes(columnsIn([column]), length, hashes));
  }
}

/** Each column's hash seeds the next, as does each element of an array. A null leaves the hash as it was. */
export function hashRows(columns: readonly Vector[], length: number, seeds: number | Int32Array = SEED): Int32Array {
  return intsFrom(length, (hashes) => {
    const first = viewOf(Int32Array, hashes, length);
    if (typeof seeds === "number") first.fill(seeds);
    else first.set(seeds);
    return foldAll(columns, length, hashes);
  });
}

export function hashWordPair(low: number, high: number, seed: number): number {
  const values = new BigInt64Array(Int32Array.of(low, high).buffer);
  return hashRows([{ type: "long", length: 1, validity: null, values }], 1, seed)[0];
}

/** The partition of each row: `pmod(hash(keys), count)`. */
export function hashPartitions(keys: readonly Vector[], length: number, count: number): Int32Array {
  return intsFrom(length, (hashes) => {
    viewOf(Int32Array, hashes, length).fill(SEED);
    foldAll(keys, length, hashes);
    return kernels.hashesToPartitions(hashes, length, count);
  });
}
