import { Column } from "./column";
import { checkedSize, copyShort, intAt, setInt } from "./memory";

// Joins columns of text into rows: the lines of CSV, the objects and arrays of JSON, and the records of Avro.
//
// The fixed words between the values are the entries of the column `words`: what opens a row, what closes it, and then
// two for each column of values. One is the label that goes before a value, and the other stands for both in a null.
// The first word in a row that is not empty loses its first `dropped` bytes, which is how a leading comma goes away.

const OPENING = 0;
const CLOSING = 1;
const FIRST_LABEL = 2;

function putEntry(out: usize, offsets: usize, bytes: usize, entry: i32, dropped: i32): usize {
  const start = intAt(offsets, entry) + dropped;
  const size = intAt(offsets, entry + 1) - start;
  copyShort(out, bytes + start, size);
  return out + size;
}

/** Writes one value with its label, or what stands for null. */
function putLabelled(out: usize, column: Column, row: i32, words: Column, label: i32, dropped: i32): usize {
  if (!column.has(row))
    return putEntry(out, words.values, words.bytes, label + 1, min(dropped, words.sizeOf(label + 1)));
  const labelEnd = putEntry(out, words.values, words.bytes, label, dropped);
  return putEntry(labelEnd, column.values, column.bytes, column.entryOf(row), 0);
}

/** At least the bytes that `length` rows of each of `count` columns take, with the words for `rows` joined rows. */
export function measureJoined(columns: Column, count: i32, length: i32, words: Column, rows: i32): i32 {
  let size = <i64>rows * (words.sizeOf(OPENING) + words.sizeOf(CLOSING));
  for (let index = 0, column = columns; index < count; index++) {
    const label = FIRST_LABEL + 2 * index;
    size += <i64>length * max(words.sizeOf(label), words.sizeOf(label + 1));
    if (column.codes == 0) size += intAt(column.values, length);
    else for (let row = 0; row < length; row++) size += column.has(row) ? column.sizeOf(intAt(column.codes, row)) : 0;
    column = column.next;
  }
  return <i32>checkedSize(size);
}

/** Writes an entry for each row, of that row's value in each of `count` columns. */
export function joinColumns(
  columns: Column,
  count: i32,
  length: i32,
  words: Column,
  dropped: i32,
  offsets: usize,
  bytes: usize,
): void {
  let out = bytes;
  setInt(offsets, 0, 0);
  for (let row = 0; row < length; row++) {
    const first = putEntry(out, words.values, words.bytes, OPENING, 0);
    out = first;
    for (let index = 0, column = columns; index < count; index++) {
      out = putLabelled(out, column, row, words, FIRST_LABEL + 2 * index, out == first ? dropped : 0);
      column = column.next;
    }
    out = putEntry(out, words.values, words.bytes, CLOSING, 0);
    setInt(offsets, row + 1, <i32>(out - bytes));
  }
}

/** Writes an entry for each of `count` lists, of the `elements` between its offsets. */
export function joinElements(
  elements: Column,
  listOffsets: usize,
  count: i32,
  words: Column,
  dropped: i32,
  offsets: usize,
  bytes: usize,
): void {
  let out = bytes;
  setInt(offsets, 0, 0);
  for (let list = 0; list < count; list++) {
    const first = putEntry(out, words.values, words.bytes, OPENING, 0);
    out = first;
    for (let element = intAt(listOffsets, list); element < intAt(listOffsets, list + 1); element++)
      out = putLabelled(out, elements, element, words, FIRST_LABEL, out == first ? dropped : 0);
    out = putEntry(out, words.values, words.bytes, CLOSING, 0);
    setInt(offsets, list + 1, <i32>(out - bytes));
  }
}
