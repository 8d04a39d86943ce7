import { sumOf } from "../values/sum.js";
import { fillWith, newArray } from "./arrays.js";
import { columnsIn } from "./kernel-columns.js";
import { kernels, withKernels } from "./kernels.js";
import { briefly } from "./loan.js";
import { serializedObjects } from "./objects.js";
import { compact, takeValues } from "./take.js";
import {
  byLayout,
  entryCount,
  entryOf,
  isValid,
  type Batch,
  type EntryVector,
  type LayoutCases,
  type ListVector,
  type StringVector,
  type StructVector,
  type Vector,
} from "./vector.js";
import { traitsOf } from "../values/type-traits.js";

/** `contentBytes` is the size of the text or the elements that the entries' offsets point into. */
function entryVectorBytes({ entries, codes, length }: EntryVector, contentBytes: number): number {
  // Entries beyond one a row are shared with other batches.
  const share = Math.min(1, length / (entryCount(entries) || 1));
  return (codes?.byteLength ?? 0) + Math.ceil(share * (entries.offsets.byteLength + contentBytes));
}

const VALUE_BYTES: LayoutCases<number> = {
  fixed: ({ values }) => values.byteLength,
  text: (strings) => entryVectorBytes(strings, strings.entries.bytes.length),
  list: (lists) => entryVectorBytes(lists, vectorBytes(lists.entries.elements)),
  struct: ({ fields }) => sumOf(fields, vectorBytes),
};

function vectorBytes(vector: Vector): number {
  return (vector.validity?.length ?? 0) + byLayout(vector, VALUE_BYTES);
}

/** The memory that a batch's own rows take. */
export function batchBytes(batch: Batch): number {
  return batch.objects ? serializedObjects(batch).length : sumOf(batch.columns, vectorBytes);
}

const WIDEST_TEXT: LayoutCases<number> = {
  fixed: () => 0,
  text: vectorBytes,
  list: vectorBytes,
  struct: ({ fields }) => widestText(fields),
};

function widestText(columns: readonly Vector[]): number {
  return columns.reduce((most, column) => Math.max(most, byLayout(column, WIDEST_TEXT)), 0);
}

/** The memory that the largest column of strings or arrays takes, or 0 if the batch has none. */
export const widestTextBytes = ({ columns }: Batch): number => widestText(columns);

/** The bytes of a column's strings, each rounded up to a multiple of `alignment`, a power of two. */
function textBytes(column: StringVector, alignment: number): number {
  return withKernels(() => kernels.textBytes(columnsIn([column]), column.length, alignment));
}

// Spark's row format, UnsafeRow, is made of 8-byte words. A row has a null bitmap and a slot for each column, and its
// strings and arrays follow. An array has its length, a null bitmap and a slot for each element, and then likewise.
// A struct is a row of its own, and a map is the size of its keys, an array of them, and an array of its values.

const inWholeWords = (bytes: number): number => 8 * Math.ceil(bytes / 8);
const nullBitmapBytes = (count: number): number => 8 * Math.ceil(count / 64);

// The next functions give what each row's value takes after the slots. That is nothing for a null.

function withoutNulls(sizes: Float64Array, { length, validity }: Vector): Float64Array {
  for (let row = 0; validity !== null && row < length; row++) if (!isValid(validity, row)) sizes[row] = 0;
  return sizes;
}

function sparkTextSizes(strings: StringVector): Float64Array {
  const { length, validity } = strings;
  const { offsets } = strings.entries;
  const sizes = newArray(Float64Array, length);
  for (let row = 0; row < length; row++) {
    const entry = entryOf(strings, row);
    sizes[row] = isValid(validity, row) ? inWholeWords(offsets[entry + 1] - offsets[entry]) : 0;
  }
  return sizes;
}

/** Adds to each size that of one array of the `elements`. */
function addArraySizes(sizes: Float64Array, offsets: Int32Array, elements: Vector): void {
  const trailing = sparkSizes(elements);
  const slotBytes = trailing ? 8 : traitsOf(elements.type).width;
  for (let entry = 0; entry < sizes.length; entry++) {
    const count = offsets[entry + 1] - offsets[entry];
    let bytes = 8 + nullBitmapBytes(count) + inWholeWords(count * slotBytes);
    for (let at = offsets[entry]; trailing && at < offsets[entry + 1]; at++) bytes += trailing[at];
    sizes[entry] += bytes;
  }
}

function sparkListSizes(given: ListVector): Float64Array {
  const lists = entryCount(given.entries) > given.length ? compact(given) : given;
  const { offsets, elements } = lists.entries;
  const isArray = lists.type.kind === "array";
  const sizes = fillWith(newArray(Float64Array, entryCount(lists.entries)), isArray ? 0 : 8);
  for (const part of isArray ? [elements] : (elements as StructVector).fields) addArraySizes(sizes, offsets, part);
  return withoutNulls(lists.codes ? takeValues(sizes, lists.codes) : sizes, lists);
}

function sparkStructSizes(structs: StructVector): Float64Array {
  const { length, fields } = structs;
  const sizes = fillWith(newArray(Float64Array, length), nullBitmapBytes(fields.length) + 8 * fields.length);
  for (const trailing of fields.map(sparkSizes)) {
    for (let row = 0; trailing && row < length; row++) sizes[row] += trailing[row];
  }
  return withoutNulls(sizes, structs);
}

/** Undefined if a value fits its slot. */
function sparkSizes(vector: Vector): Float64Array | undefined {
  return byLayout<Float64Array | undefined>(vector, {
    fixed: () => undefined,
    text: sparkTextSizes,
    list: sparkListSizes,
    struct: sparkStructSizes,
  });
}

function sparkNestedBytes(column: Vector): number {
  return briefly(() => {
    const sizes = sparkSizes(column) as Float64Array;
    let bytes = 0;
    for (let row = 0; row < sizes.length; row++) bytes += sizes[row];
    return bytes;
  });
}

/** What the rows would take in Spark's row format, which is what its adaptive rules judge a shuffle by. */
export function sparkRowBytes({ length, columns }: Batch): number {
  const fixedBytes = length * (nullBitmapBytes(columns.length) + 8 * columns.length);
  const trailingBytes = (column: Vector): number =>
    byLayout(column, {
      fixed: () => 0,
      text: (strings) => textBytes(strings, 8),
      list: sparkNestedBytes,
      struct: sparkNestedBytes,
    });
  return fixedBytes + sumOf(columns, trailingBytes);
}

/** What the rows would take in Spark's cache before compression, which is what its planner judges a cache by. */
export function sparkColumnBytes({ length, columns }: Batch): number {
  return sumOf(columns, (column) =>
    byLayout(column, {
      fixed: ({ type }) => length * traitsOf(type).width,
      text: (strings) => 4 * length + textBytes(strings, 1),
      list: (lists) => 4 * length + sparkNestedBytes(lists),
      struct: (structs) => 4 * length + sparkNestedBytes(structs),
    }),
  );
}
