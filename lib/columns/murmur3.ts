import { isFractional } from "../values/types.js";
import { elementsOf } from "./elements.js";
import { take } from "./take.js";
import {
  entryCount,
  hasEntries,
  isValid,
  wordsOf,
  type Entries,
  type FixedVector,
  type StringVector,
  type Vector,
} from "./vector.js";

// The 32-bit Murmur3 that Spark's `hash` function and hash partitioning use.

const SEED = 42;
const UNKNOWN = 0;

function mix(hash: number, word: number): number {
  word = Math.imul(word, 0xcc9e2d51);
  hash ^= Math.imul((word << 15) | (word >>> 17), 0x1b873593);
  return (Math.imul((hash << 13) | (hash >>> 19), 5) + 0xe6546b64) | 0;
}

function finish(hash: number, byteCount: number): number {
  hash ^= byteCount;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

export function hashWordPair(low: number, high: number, seed: number): number {
  return finish(mix(mix(seed, low), high), 8);
}

function hashEntry({ offsets, bytes }: Entries, entry: number, seed: number): number {
  const end = offsets[entry + 1];
  let hash = seed;
  let at = offsets[entry];
  for (; at + 4 <= end; at += 4) {
    hash = mix(hash, bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24));
  }
  // Spark departs from standard Murmur3 here: each leftover byte is mixed as a whole signed word.
  for (; at < end; at++) hash = mix(hash, (bytes[at] << 24) >> 24);
  return finish(hash, end - offsets[entry]);
}

function foldStrings({ entries, codes, validity, length }: StringVector, hashes: Int32Array, isFirst: boolean): void {
  // In the first column every row has the same seed, so an entry is hashed only once.
  const known = isFirst && entryCount(entries) < length ? new Int32Array(entryCount(entries)) : null;
  for (let row = 0; row < length; row++) {
    if (!isValid(validity, row)) continue;
    const entry = codes === null ? row : codes[row];
    if (known !== null && known[entry] === UNKNOWN) known[entry] = hashEntry(entries, entry, SEED);
    hashes[row] = known === null ? hashEntry(entries, entry, hashes[row]) : known[entry];
  }
}

/** The vector's values as words that are equal exactly when SQL's values are: -0.0 is 0.0, and NaN has one form. */
export function canonicalWords({ type, values }: FixedVector): Int32Array {
  if (values.BYTES_PER_ELEMENT === 1) return new Int32Array(values as Uint8Array);
  if (!isFractional(type)) return wordsOf(values);
  const copy = values.slice() as Float32Array | Float64Array;
  const words = wordsOf(copy);
  for (let row = 0; row < copy.length; row++) {
    if (copy[row] === 0) copy[row] = 0;
    else if (!Number.isNaN(copy[row])) continue;
    else if (type === "float") words[row] = 0x7fc00000;
    else words.set([0, 0x7ff80000], 2 * row);
  }
  return words;
}

function foldFixed(vector: FixedVector, hashes: Int32Array): void {
  const { validity, length } = vector;
  const words = canonicalWords(vector);
  const isWide = vector.values.BYTES_PER_ELEMENT === 8;
  for (let row = 0; row < length; row++) {
    if (!isValid(validity, row)) continue;
    hashes[row] = isWide
      ? hashWordPair(words[2 * row], words[2 * row + 1], hashes[row])
      : finish(mix(hashes[row], words[row]), 4);
  }
}

function fold(column: Vector, hashes: Int32Array, isFirst: boolean): void {
  if (!hasEntries(column)) return foldFixed(column, hashes);
  if (column.type === "string") return foldStrings(column, hashes, isFirst);
  const { elements, offsets } = elementsOf(column);
  for (let row = 0; row < column.length; row++) {
    for (let at = offsets[row]; at < offsets[row + 1]; at++)
      fold(take(elements, Int32Array.of(at)), hashes.subarray(row, row + 1), false);
  }
}

/** Each column's hash seeds the next, as does each element of an array. A null leaves the hash as it was. */
export function hashRows(columns: readonly Vector[], length: number): Int32Array {
  const hashes = new Int32Array(length).fill(SEED);
  columns.forEach((column, index) => fold(column, hashes, index === 0));
  return hashes;
}

/** The partition of each row: `pmod(hash(keys), count)`. */
export function hashPartitions(keys: readonly Vector[], length: number, count: number): Int32Array {
  const partitions = hashRows(keys, length);
  for (let row = 0; row < length; row++) {
    const rest = partitions[row] % count;
    partitions[row] = rest < 0 ? rest + count : rest;
  }
  return partitions;
}
