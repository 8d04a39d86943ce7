import { readLong } from "../values/long.js";
import { sumOf } from "../values/sum.js";
import { isStoredAsLong, traitsOf, type FixedStorage, type Storage, type StoredAs } from "../values/type-traits.js";
import type { DataType, Value } from "../values/types.js";
import { filledArray } from "./arrays.js";
import type { ArrayKind } from "./kernel-memory.js";
import { entryDecoder } from "./entry-codecs.js";

// A vector is one column of a batch, in one of four layouts that follow Arrow's:
//
//   fixed   7, null, 9          values   7 0 9
//   text    "ab", "", "c"       offsets  0 2 2 3    bytes     a b c
//   list    [1, 2], [], [3]     offsets  0 2 2 3    elements  1 2 3
//   struct  {1, "a"}, {2, "b"}  fields   1 2        and       "a" "b"
//
// The elements of a list and the fields of a struct are vectors themselves, so they nest to any depth. A map is a list
// of structs, each of a key and a value. The text layout also holds binary values and the decimals that are too wide
// for a long (entry-codecs.ts). Every layout marks its nulls in a bitmap.

/** One bit a row, set where the row has a value, as in Arrow. Null when no row is null. */
export type Validity = Uint8Array | null;

export type FixedType = StoredAs<FixedStorage>;
export type FixedValues = Uint8Array | Int32Array | Float32Array | Float64Array | BigInt64Array;

export interface FixedVector {
  readonly type: FixedType;
  readonly length: number;
  readonly validity: Validity;
  readonly values: FixedValues;
}

/** Runs of bytes end to end: entry `i` is `bytes[offsets[i]..offsets[i + 1]]`. */
export interface Entries {
  readonly offsets: Int32Array;
  readonly bytes: Uint8Array;
}

/** Arrays end to end: entry `i` is `elements[offsets[i]..offsets[i + 1]]`. The offsets span all the elements. */
export interface ListEntries {
  readonly offsets: Int32Array;
  readonly elements: Vector;
}

/** Values of varying size are held in a dictionary of entries. */
interface DictionaryVector<Type, Dictionary> {
  readonly type: Type;
  readonly length: number;
  readonly validity: Validity;
  readonly entries: Dictionary;
  /**
   * The entry of each row, or null when row `i` is entry `i`. Entries may repeat or go unused, so rows are picked
   * without moving any text or elements. A null row still has a code that is in range, whose entry need not be empty.
   */
  readonly codes: Int32Array | null;
}

export type StringVector = DictionaryVector<StoredAs<"text">, Entries>;
export type ListVector = DictionaryVector<StoredAs<"list">, ListEntries>;
export type EntryVector = StringVector | ListVector;

export interface StructVector {
  readonly type: StoredAs<"struct">;
  readonly length: number;
  readonly validity: Validity;
  /** Where the struct is null, its fields may hold any value. `fieldVector` gives one with those rows made null. */
  readonly fields: readonly Vector[];
}

export type NestedVector = ListVector | StructVector;

interface VectorOfLayout {
  readonly fixed: FixedVector;
  readonly text: StringVector;
  readonly list: ListVector;
  readonly struct: StructVector;
}

type Layout = keyof VectorOfLayout;

/**
 * Vectors never change once made, so operators share them freely for as long as their loan lasts. The last member adds
 * nothing, but TypeScript narrows by `vector.type === "string"` only if some member's type is a literal.
 */
export type Vector = VectorOfLayout[Layout] | DictionaryVector<"string", Entries>;

export interface Batch {
  readonly length: number;
  readonly columns: readonly Vector[];
  /** A batch of an RDD has no columns. It has JavaScript values, as they are or serialized. */
  readonly objects?: readonly unknown[] | Uint8Array;
}

/** Operators hand on batches of about this many rows. */
export const BATCH_ROWS = 32_768;

const LAYOUTS: Record<Storage, Layout> = {
  byte: "fixed",
  int: "fixed",
  float: "fixed",
  long: "fixed",
  double: "fixed",
  text: "text",
  list: "list",
  struct: "struct",
};

const layoutOf = (type: DataType): Layout => LAYOUTS[traitsOf(type).storage];

export const isFixed = (type: DataType): type is FixedType => layoutOf(type) === "fixed";

/** A case for each layout. Code that runs for each batch keeps its cases in a constant, and passes them an `Extra`. */
export type LayoutCases<Result, Extra = undefined> = {
  readonly [Name in Layout]: (vector: VectorOfLayout[Name], extra: Extra) => Result;
};

/** Runs the case for the vector's layout. Every layout needs a case, so a new one is never overlooked. */
export function byLayout<Result, Extra = undefined>(
  vector: Vector,
  cases: LayoutCases<Result, Extra>,
  extra?: Extra,
): Result {
  const run = cases[layoutOf(vector.type)] as (vector: Vector, extra?: Extra) => Result;
  return run(vector, extra);
}

/** Like `byLayout`, for code that has a type but no vector yet. */
export function byLayoutOfType<Result>(
  type: DataType,
  cases: { readonly [Name in Layout]: (type: VectorOfLayout[Name]["type"]) => Result },
): Result {
  const run = cases[layoutOf(type)] as (type: DataType) => Result;
  return run(type);
}

const TYPED_ARRAYS: Record<FixedStorage, ArrayKind<FixedValues>> = {
  byte: Uint8Array,
  int: Int32Array,
  float: Float32Array,
  long: BigInt64Array,
  double: Float64Array,
};

export const fixedStorageOf = (type: FixedType): FixedStorage => traitsOf(type).storage as FixedStorage;

/** The kind of typed array that holds a type's values. */
export const storageOf = (type: FixedType): ArrayKind<FixedValues> => TYPED_ARRAYS[fixedStorageOf(type)];

export const allocate = (type: FixedType, length: number): FixedValues => filledArray(storageOf(type), length);
export const hasEntries = (vector: Vector): vector is EntryVector => "entries" in vector;
export const entryCount = (entries: Entries | ListEntries): number => entries.offsets.length - 1;
export const entryOf = ({ codes }: EntryVector, row: number): number => (codes === null ? row : codes[row]);

/** The values seen as 32-bit words, which is how hot loops handle longs and the bits of doubles. */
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

// A reader turns rows into JavaScript values. `reads` is about how many rows it will be asked for.

type Reader = (row: number) => Value;

function textReader({ type, entries, codes }: StringVector, reads: number): Reader {
  const { offsets, bytes } = entries;
  const decode = entryDecoder(type, bytesOf(bytes), reads * 8 >= offsets.length);
  const read = (entry: number): Value => decode(offsets[entry], offsets[entry + 1]);
  if (codes === null) return read;
  if (entryCount(entries) > reads) return (row) => read(codes[row]);
  const decoded = new Array<Value | undefined>(entryCount(entries));
  return (row) => {
    const entry = codes[row];
    decoded[entry] ??= read(entry);
    return decoded[entry];
  };
}

/** Reads the strings, or the binary values, of rows that are not null. */
export function stringReader(vector: StringVector, reads = vector.length): (row: number) => string {
  return textReader(vector, reads) as (row: number) => string;
}

function fixedReader({ type, values }: FixedVector): Reader {
  if (type === "boolean") return (row) => values[row] !== 0;
  if (!isStoredAsLong(type)) return (row) => values[row];
  const words = wordsOf(values);
  return (row) => readLong(words, row);
}

function listReader(vector: ListVector, reads: number): Reader {
  const { offsets, elements } = vector.entries;
  const meanSize = elements.length / Math.max(1, entryCount(vector.entries));
  const readElement = withNulls(elements.validity, presentReader(elements, reads * meanSize));
  return (row) => {
    const entry = entryOf(vector, row);
    const list: Value[] = [];
    for (let at = offsets[entry]; at < offsets[entry + 1]; at++) list.push(readElement(at));
    return list;
  };
}

function structReader({ fields }: StructVector, reads: number): Reader {
  const readers = fields.map((field) => withNulls(field.validity, presentReader(field, reads)));
  return (row) => readers.map((read) => read(row));
}

/** Reads rows that are not null. */
export function presentReader(vector: Vector, reads = vector.length): Reader {
  return byLayout<Reader>(vector, {
    fixed: fixedReader,
    text: (strings) => textReader(strings, reads),
    list: (lists) => listReader(lists, reads),
    struct: (structs) => structReader(structs, reads),
  });
}

function withNulls(validity: Validity, read: Reader): Reader {
  return validity === null ? read : (row) => (isValid(validity, row) ? read(row) : null);
}

export const valueReader = (vector: Vector): Reader => withNulls(vector.validity, presentReader(vector));

export function toValues(vector: Vector): Value[] {
  const read = valueReader(vector);
  return Array.from({ length: vector.length }, (_, row) => read(row));
}

export const countRows = (batches: readonly Batch[]): number => sumOf(batches, ({ length }) => length);
