import { traitsOf, type TypeTraits } from "../values/type-traits.js";
import { fillWith } from "./arrays.js";
import { elementPositions } from "./elements.js";
import { columnsIn } from "./kernel-columns.js";
import {
  addressOrNone,
  resultAt,
  intsFrom,
  kernels,
  scratchBytes,
  viewOf,
  withKernels,
  type Address,
} from "./kernels.js";
import { take } from "./take.js";
import type { ListVector, Vector } from "./vector.js";

// Spark's two hashes of a row. Each column's hash seeds the next, as does each element of an array. A null leaves the
// hash as it is.

const SEED = 42;

type FoldKernel = typeof kernels.foldMurmur3;

/**
 * Mixes a vector's values into `hashes`. If they are the elements of arrays, `owners` has the hash that each goes to.
 */
type Fold = (kernel: FoldKernel, vector: Vector, hashes: Address, owners?: Int32Array) => void;

const FOLDS: Record<TypeTraits["hash"], Fold> = {
  stored(kernel, vector, hashes, owners) {
    withKernels(() => kernel(columnsIn([vector]), vector.length, addressOrNone(owners), hashes));
  },
  elements(kernel, vector, hashes, owners) {
    const lists = vector as ListVector;
    const { offsets, positions } = elementPositions(lists);
    const elementOwners = new Int32Array(positions.length);
    for (let row = 0; row < lists.length; row++) {
      elementOwners.fill(owners?.[row] ?? row, offsets[row], offsets[row + 1]);
    }
    fold(kernel, take(lists.entries.elements, positions), hashes, elementOwners);
  },
};

function fold(kernel: FoldKernel, vector: Vector, hashes: Address, owners?: Int32Array): void {
  FOLDS[traitsOf(vector.type).hash](kernel, vector, hashes, owners);
}

function murmur3(columns: readonly Vector[], length: number, seed: number, hashes: Address): undefined {
  fillWith(viewOf(Int32Array, hashes, length), seed);
  for (const column of columns) fold(kernels.foldMurmur3, column, hashes);
}

/** Murmur3, which is behind `hash` and hash partitioning. */
export function hashRows(columns: readonly Vector[], length: number, seed = SEED): Int32Array {
  return intsFrom(length, (hashes) => murmur3(columns, length, seed, hashes));
}

export function hashWordPair(low: number, high: number, seed: number): number {
  const values = new BigInt64Array(Int32Array.of(low, high).buffer);
  return hashRows([{ type: "long", length: 1, validity: null, values }], 1, seed)[0];
}

/** The partition of each row: `pmod(hash(keys), count)`. */
export function hashPartitions(keys: readonly Vector[], length: number, count: number): Int32Array {
  return intsFrom(length, (hashes) => {
    murmur3(keys, length, SEED, hashes);
    return kernels.hashesToPartitions(hashes, length, count);
  });
}

/** XXH64, which is behind `xxhash64` and `approx_count_distinct`. */
export function xxhashRows(columns: readonly Vector[], length: number): BigInt64Array {
  return withKernels(() => {
    const hashes = scratchBytes(8 * length);
    fillWith(viewOf(BigInt64Array, hashes, length), BigInt(SEED));
    for (const column of columns) fold(kernels.foldXxhash64, column, hashes);
    return resultAt(BigInt64Array, hashes, length);
  });
}
