import { isFractional } from "../values/types.js";
import { elementsOf } from "./elements.js";
import { hasEntries, isValid, wordsOf, type Entries, type FixedVector, type Vector } from "./vector.js";

// XXH64 as Spark applies it to values. It is behind `xxhash64` and `approx_count_distinct`.

const [P1, P2, P3, P4, P5] = [
  0x9e3779b185ebca87n,
  0xc2b2ae3d27d4eb4fn,
  0x165667b19e3779f9n,
  0x85ebca77c2b2ae63n,
  0x27d4eb2f165667c5n,
];
const SEED = 42n;

/** The vector's values as words that are equal exactly when SQL's values are: -0.0 is 0.0, and NaN has one form. */
function canonicalWords({ type, values }: FixedVector): Int32Array {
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

// V8 keeps a bigint in a register while every step is cut to 64 bits.
const u64 = (value: bigint): bigint => BigInt.asUintN(64, value);
const rotated = (value: bigint, by: bigint): bigint => u64(value << by) | (value >> (64n - by));
const round = (lane: bigint, input: bigint): bigint => u64(rotated(u64(lane + u64(input * P2)), 31n) * P1);
const mixEight = (hash: bigint, input: bigint): bigint => u64(u64(rotated(hash ^ round(0n, input), 27n) * P1) + P4);
const mixFour = (hash: bigint, input: number): bigint =>
  u64(u64(rotated(hash ^ u64(BigInt(input >>> 0) * P1), 23n) * P2) + P3);

function finish(hash: bigint): bigint {
  hash = u64((hash ^ (hash >> 33n)) * P2);
  hash = u64((hash ^ (hash >> 29n)) * P3);
  return hash ^ (hash >> 32n);
}

function hashEntry({ offsets }: Entries, view: DataView, entry: number, seed: bigint): bigint {
  const end = offsets[entry + 1];
  let at = offsets[entry];
  let hash = u64(seed + P5);
  if (end - at >= 32) {
    let lanes = [seed + P1 + P2, seed + P2, seed, seed - P1].map(u64);
    for (; at + 32 <= end; at += 32)
      lanes = lanes.map((lane, index) => round(lane, view.getBigUint64(at + 8 * index, true)));
    hash = u64([1n, 7n, 12n, 18n].reduce((sum, by, index) => sum + rotated(lanes[index], by), 0n));
    for (const lane of lanes) hash = u64((hash ^ round(0n, lane)) * P1 + P4);
  }
  hash = u64(hash + BigInt(end - offsets[entry]));
  for (; at + 8 <= end; at += 8) hash = mixEight(hash, view.getBigUint64(at, true));
  for (; at + 4 <= end; at += 4) hash = mixFour(hash, view.getUint32(at, true));
  for (; at < end; at++) hash = u64(rotated(hash ^ u64(BigInt(view.getUint8(at)) * P5), 11n) * P1);
  return finish(hash);
}

type RowHasher = (row: number, seed: bigint) => bigint;

function presentHasher(column: Vector): RowHasher {
  if (!hasEntries(column)) {
    const words = canonicalWords(column);
    if (column.values.BYTES_PER_ELEMENT < 8) return (row, seed) => finish(mixFour(u64(seed + P5 + 4n), words[row]));
    const longs = new BigUint64Array(words.buffer, words.byteOffset, column.length);
    return (row, seed) => finish(mixEight(u64(seed + P5 + 8n), longs[row]));
  }
  if (column.type === "string") {
    const { entries, codes } = column;
    const view = new DataView(entries.bytes.buffer, entries.bytes.byteOffset, entries.bytes.length);
    return (row, seed) => hashEntry(entries, view, codes === null ? row : codes[row], seed);
  }
  const { elements, offsets } = elementsOf(column);
  const hashElement = presentHasher(elements);
  return (row, seed) => {
    for (let at = offsets[row]; at < offsets[row + 1]; at++)
      if (isValid(elements.validity, at)) seed = hashElement(at, seed);
    return seed;
  };
}

/** Each column's hash seeds the next, and a null leaves the hash as it was. */
export function xxhashRows(columns: readonly Vector[], length: number): BigInt64Array {
  const hashes = new BigUint64Array(length).fill(SEED);
  for (const column of columns) {
    const hash = presentHasher(column);
    for (let row = 0; row < length; row++) if (isValid(column.validity, row)) hashes[row] = hash(row, hashes[row]);
  }
  return new BigInt64Array(hashes.buffer);
}
