import { sumOf } from "../values/sum.js";
import { listSize, listStart } from "./elements.js";
import { columnsIn } from "./kernel-columns.js";
import { kernels, withKernels } from "./kernels.js";
import { serializedObjects } from "./objects.js";
import { compact } from "./take.js";
import {
  byLayout,
  entryCount,
  entryOf,
  hasEntries,
  isValid,
  type Batch,
  type EntryVector,
  type ListVector,
  type StringVector,
  type Vector,
} from "./vector.js";

/** `contentBytes` is the size of the text or the elements that the entries' offsets point into. */
function entryVectorBytes({ entries, codes, length }: EntryVector, contentBytes: number): number {
  // Entries beyond one a row are shared with other batches.
  const share = Math.min(1, length / (entryCount(entries) || 1));
  return (codes?.byteLength ?? 0) + Math.ceil(share * (entries.offsets.byteLength + contentBytes));
}

function vectorBytes(vector: Vector): number {
  const valueBytes = byLayout(vector, {
    fixed: ({ values }) => values.byteLength,
    text: (strings) => entryVectorBytes(strings, strings.entries.bytes.length),
    list: (lists) => entryVectorBytes(lists, vectorBytes(lists.entries.elements)),
  });
  return (vector.validity?.length ?? 0) + valueBytes;
}

/** The memory that a batch's own rows take. */
export function batchBytes(batch: Batch): number {
  return batch.objects ? serializedObjects(batch).length : sumOf(batch.columns, vectorBytes);
}

/** The memory that the largest column of strings or arrays takes, or 0 if the batch has none. */
export function widestTextBytes({ columns }: Batch): number {
  return columns.filter(hasEntries).reduce((most, column) => Math.max(most, vectorBytes(column)), 0);
}

/** The bytes of a column's strings, each rounded up to a multiple of `alignment`, a power of two. */
function textBytes(column: StringVector, alignment: number): number {
  return withKernels(() => kernels.textBytes(columnsIn([column]), column.length, alignment));
}

// Spark's row format, UnsafeRow, is made of 8-byte words. A row has a null bitmap and a slot for each column, and its
// strings and arrays follow. An array has its length, a null bitmap and a slot for each element, and then likewise.

const inWholeWords = (bytes: number): number => 8 * Math.ceil(bytes / 8);
const nullBitmapBytes = (count: number): number => 8 * Math.ceil(count / 64);

/** How a vector's values are laid out as the elements of an array. */
interface SparkElements {
  readonly slotBytes: number;
  /** The bytes that a row which is not null takes after the slots. Absent if a value fits its slot. */
  readonly trailingBytes?: (row: number) => number;
}

function sparkElements(vector: Vector): SparkElements {
  return byLayout<SparkElements>(vector, {
    fixed: ({ values }) => ({ slotBytes: values.BYTES_PER_ELEMENT }),
    text: (strings) => ({
      slotBytes: 8,
      trailingBytes(row) {
        const { offsets } = strings.entries;
        const entry = entryOf(strings, row);
        return inWholeWords(offsets[entry + 1] - offsets[entry]);
      },
    }),
    list: (lists) => ({ slotBytes: 8, trailingBytes: sparkArraySizer(lists) }),
  });
}

/** Gives the size of a row's array in Spark's row format. */
function sparkArraySizer(lists: ListVector): (row: number) => number {
  const { elements } = lists.entries;
  const { slotBytes, trailingBytes } = sparkElements(elements);
  return (row) => {
    const size = listSize(lists, row);
    let bytes = 8 + nullBitmapBytes(size) + inWholeWords(size * slotBytes);
    if (!trailingBytes) return bytes;
    const start = listStart(lists, row);
    for (let at = start; at < start + size; at++) if (isValid(elements.validity, at)) bytes += trailingBytes(at);
    return bytes;
  };
}

function sparkArrayBytes(column: ListVector): number {
  const lists = entryCount(column.entries) > column.length ? compact(column) : column;
  const sizeOfEntry = sparkArraySizer({ ...lists, validity: null, codes: null });
  const entrySizes = Float64Array.from({ length: entryCount(lists.entries) }, (_, entry) => sizeOfEntry(entry));
  let bytes = 0;
  for (let row = 0; row < lists.length; row++) {
    if (isValid(lists.validity, row)) bytes += entrySizes[entryOf(lists, row)];
  }
  return bytes;
}

/** What the rows would take in Spark's row format, which is what its adaptive rules judge a shuffle by. */
export function sparkRowBytes({ length, columns }: Batch): number {
  const fixedBytes = length * (nullBitmapBytes(columns.length) + 8 * columns.length);
  const trailingBytes = (column: Vector): number =>
    byLayout(column, { fixed: () => 0, text: (strings) => textBytes(strings, 8), list: sparkArrayBytes });
  return fixedBytes + sumOf(columns, trailingBytes);
}

/** What the rows would take in Spark's cache before compression, which is what its planner judges a cache by. */
export function sparkColumnBytes({ length, columns }: Batch): number {
  return sumOf(columns, (column) =>
    byLayout(column, {
      fixed: ({ values }) => values.byteLength,
      text: (strings) => 4 * length + textBytes(strings, 1),
      list: (lists) => 4 * length + sparkArrayBytes(lists),
    }),
  );
}
