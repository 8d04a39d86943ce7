import { isAscii } from "node:buffer";
import { readLong } from "../values/long.js";
import { unpackArray } from "../values/packed-array.js";
import { type ArrayType, type AtomicType, type Value } from "../values/types.js";
import { isStoredAsLong } from "../values/type-traits.js";
import { filledArray } from "./arrays.js";
import type { ArrayKind } from "./kernel-memory.js";

/** One bit a row, set where the row has a value, as in Arrow. Null when no row is null. */
export type Validity = Uint8Array | null;

export type FixedType = Exclude<AtomicType, "string">;
export type FixedValues = Uint8Array | Int32Array | Float32Array | Float64Array | BigInt64Array;

export interface FixedVector {
  readonly type: FixedType;
  readonly length: number;
  readonly validity: Validity;
  readonly values: FixedValues;
}

/** UTF-8 strings end to end: entry `i` is `bytes[offsets[i]..offsets[i + 1]]`. */
export interface Entries {
  readonly offsets: Int32Array;
  readonly bytes: Uint8Array;
}

/** Strings, or arrays packed as strings. */
export interface StringVector {
  readonly type: "string" | ArrayType;
  readonly length: number;
  readonly validity: Validity;
  readonly entries: Entries;
  /**
   * The entry of each row, or null when row `i` is entry `i`. Entries may repeat or go unused, so rows are
   * picked without moving any text. A null row still has a code that is in range.
   */
  readonly codes: Int32Array | null;
}

/** One column of a batch. Vectors are never changed once made, so operators share them freely, for as long as their loan lasts. */
export type Vector = FixedVector | StringVector;

export interface Batch {
  readonly length: number;
  readonly columns: readonly Vector[];
  /** A batch of an RDD has no columns. It has JavaScript values, as they are or serialized. */
  readonly objects?: readonly unknown[] | Uint8Array;
}

/** Operators hand on batches of about this many rows. */
export const BATCH_ROWS = 32_768;

export const STORAGE = {
  void: Uint8Array,
  boolean: Uint8Array,
  int: Int32Array,
  date: Int32Array,
  long: BigInt64Array,
  timestamp: BigInt64Array,
  float: Float32Array,
  double: Float64Array,
} as const;

export const storageOf = (type: FixedType): ArrayKind<FixedValues> => STORAGE[type];
export const hasEntries = (vector: Vector): vector is StringVector => "entries" in vector;
export const allocate = (type: FixedType, length: number): FixedValues => filledArray(storageOf(type), length);
export const entryCount = (entries: Entries): number => entries.offsets.length - 1;

/** The same memory as 32-bit words, which is how hot loops handle longs and the bits of doubles. */
export function wordsOf(values: FixedValues): Int32Array {
  return new Int32Array(values.buffer, values.byteOffset, Math.floor(values.byteLength / 4));
}

export function bytesOf(values: ArrayBufferView): Buffer {
  return Buffer.from(values.buffer, values.byteOffset, values.byteLength);
}

export function isValid(validity: Validity, row: number): boolean {
  return validity === null || (validity[row >> 3] & (1 << (row & 7))) !== 0;
}

/** Clears one bit, making the bitmap when the first null turns up. */
export function markNull(validity: Validity, row: number, length: number): Uint8Array {
  const bits = validity ?? new Uint8Array((length + 7) >> 3).fill(0xff);
  bits[row >> 3] &= ~(1 << (row & 7));
  return bits;
}

function entryReader({ offsets, bytes }: Entries, reads: number): (entry: number) => string {
  const buffer = bytesOf(bytes);
  // Slicing one decoded string is several times faster than decoding each entry, if most entries are wanted.
  if (reads * 8 >= offsets.length && buffer.length < 2 ** 28 && isAscii(buffer)) {
    const text = buffer.toString("latin1");
    return (entry) => text.slice(offsets[entry], offsets[entry + 1]);
  }
  return (entry) => buffer.toString("utf8", offsets[entry], offsets[entry + 1]);
}

/** Reads the text of rows that are not null. */
export function stringReader({ entries, codes, length }: StringVector): (row: number) => string {
  const read = entryReader(entries, length);
  if (codes === null) return read;
  if (entryCount(entries) > length) return (row) => read(codes[row]);
  const decoded = new Array<string | undefined>(entryCount(entries));
  return (row) => (decoded[codes[row]] ??= read(codes[row]));
}

/** Reads rows that are not null. */
export function presentReader(vector: Vector): (row: number) => Value {
  if (hasEntries(vector)) {
    const read = stringReader(vector);
    return vector.type === "string" ? read : (row) => unpackArray(read(row), vector.type);
  }
  const { values } = vector;
  if (vector.type === "boolean") return (row) => values[row] !== 0;
  if (!isStoredAsLong(vector.type)) return (row) => values[row];
  const words = wordsOf(values);
  return (row) => readLong(words, row);
}

export function valueReader(vector: Vector): (row: number) => Value {
  const { validity } = vector;
  const read = presentReader(vector);
  return validity === null ? read : (row) => (isValid(validity, row) ? read(row) : null);
}

export function toValues(vector: Vector): Value[] {
  const read = valueReader(vector);
  return Array.from({ length: vector.length }, (_, row) => read(row));
}

export const countRows = (batches: readonly Batch[]): number => batches.reduce((sum, { length }) => sum + length, 0);
