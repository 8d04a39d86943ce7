// Spark's Murmur3 hash, which decides where a row goes. It stirs a key into a 32-bit number, one 32-bit word at a time.
// Tasks never confer: each computes the same number from the same key, so equal keys end up in the same partition.
import { kindOf, requireCount } from "./tables.js";

const SEED = 42;
const utf8 = new TextEncoder();

const rotateLeft = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

/** Stirs one word into the hash so far. `Math.imul` multiplies as Java's `int` does, dropping the overflow. */
function mix(state: number, word: number): number {
  const scrambled = Math.imul(rotateLeft(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593);
  return (Math.imul(rotateLeft(state ^ scrambled, 13), 5) + 0xe6546b64) | 0;
}

/** Lets every bit of the state change every bit of the result, so that similar keys land far apart. */
function finish(state: number, byteCount: number): number {
  let bits = state ^ byteCount;
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

function hashText(text: string, seed: number): number {
  const bytes = utf8.encode(text);
  const view = new DataView(bytes.buffer);
  let state = seed;
  let offset = 0;
  for (; offset + 4 <= bytes.length; offset += 4) state = mix(state, view.getInt32(offset, true));
  // Standard Murmur3 packs the leftover bytes into one word. Spark mixes each as a word of its own.
  for (; offset < bytes.length; offset++) state = mix(state, view.getInt8(offset));
  return finish(state, bytes.length);
}

function hashLong(long: bigint, seed: number): number {
  const lowWord = Number(BigInt.asIntN(32, long));
  const highWord = Number(BigInt.asIntN(32, long >> 32n));
  return finish(mix(mix(seed, lowWord), highWord), 8);
}

function hashValue(value: unknown, seed: number): number {
  switch (kindOf(value)) {
    case "null":
      return seed;
    case "text":
      return hashText(value as string, seed);
    case "boolean":
      return finish(mix(seed, Number(value)), 4);
    case "whole number":
      return hashLong(BigInt(value as number | bigint), seed);
    case "date":
      // Spark counts a timestamp in microseconds.
      return hashLong(BigInt(Number(value)) * 1000n, seed);
  }
}

/** Spark's `hash(...)` of a key's values. A whole number is hashed as a `LONG`, and a `Date` as a `TIMESTAMP`. */
export function hash(...values: unknown[]): number {
  let state = SEED;
  for (const value of values) state = hashValue(value, state);
  return state;
}

/** The partition, from 0 to `count - 1`, for the key that has these values: Spark's `pmod(hash(...), count)`. */
export function partitionOf(values: readonly unknown[], count: number): number {
  if (!Array.isArray(values)) throw new TypeError("partitionOf takes the key's values in an array: [row.state].");
  requireCount(count);
  // Half of all hashes are negative, and JavaScript's % keeps the sign.
  return ((hash(...values) % count) + count) % count;
}
