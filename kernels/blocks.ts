import { Column, Kind } from "./column";
import { copyEntries, listEntries, measureEntries } from "./entries";
import { advance, allocate, allocateFilled, Growing, intAt, release, setInt, sizesToStarts } from "./memory";
import { gather, gatherValidity } from "./rows";

// The map side of a shuffle: sorts a batch's rows by partition, and writes each partition's rows as blocks. The bytes
// are exactly those that encodeBlock in lib/columns/block.ts would write, but no batch is built for each partition.

/** The output buffer starts at no more than this size, and grows if the blocks need more. */
const MOST_FIRST_BYTES: i64 = 1 << 26;

/** The blocks written so far. The buffer is absent between calls, unless a call ran out of memory. */
let output = changetype<Growing>(0);
let used: usize = 0;
/** Where in the block's header the size of its next buffer goes. */
let sizeField: usize = 0;
/** These three arrays are scratch space for listEntries. */
let entryPlaces: usize = 0;
let newCodes: usize = 0;
let keptEntries: usize = 0;

/** Gives the address for the block's next buffer. The address is good only until the next call. */
function begin(size: usize): usize {
  output.reserve(used + size + 8);
  return output.at + used;
}

/** Records the size of the buffer just written, and pads it with zeros to a multiple of 8 bytes. */
function finish(size: usize): void {
  store<u64>(output.at + used + size, 0);
  store<i32>(output.at + sizeField, <i32>size);
  sizeField += 4;
  used += (size + 7) & ~7;
}

function headerSizeFor(bufferCount: i32): i32 {
  return (4 * (2 + bufferCount) + 7) & ~7;
}

/** A column's validity comes first. Then text has its offsets, bytes and codes, and any other its values. */
function buffersOf(column: Column): i32 {
  return column.kind == Kind.Text ? 4 : 2;
}

function writeValidity(column: Column, rows: usize, length: i32): void {
  const size = (length + 7) >> 3;
  const bits = begin(size);
  finish(column.validity != 0 && gatherValidity(column.validity, rows, length, bits) > 0 ? size : 0);
}

/** Only leaves room for the values, which fillValues writes later. */
function skipValues(column: Column, length: i32): void {
  begin(column.width * length);
  finish(column.width * length);
}

/**
 * Writes the values of every block, a column at a time. A block's rows lie all over a column, so it pays to finish the
 * column while it is in the processor's cache.
 */
function fillValues(column: Column, bufferCount: i32, rows: usize): void {
  let blockCount = 0;
  for (let block: usize = 0; block < used; block += intAt(output.at + block, 0)) blockCount++;
  // For each block, how many bytes the buffers of the earlier columns take.
  const passed = allocateFilled(4 * blockCount, 0);
  for (let buffer = 0; buffer < bufferCount; column = column.next) {
    let block = output.at;
    let blockRows = rows;
    for (let index = 0; index < blockCount; index++) {
      const length = intAt(block, 1);
      const values = block + headerSizeFor(bufferCount) + intAt(passed, index) + paddedSizeOf(block, buffer);
      if (column.kind != Kind.Text) gather(column.values, column.width, blockRows, length, values);
      for (let own = 0; own < buffersOf(column); own++)
        setInt(passed, index, intAt(passed, index) + paddedSizeOf(block, buffer + own));
      block += intAt(block, 0);
      blockRows += 4 * length;
    }
    buffer += buffersOf(column);
  }
  release(passed);
}

function paddedSizeOf(block: usize, buffer: i32): i32 {
  return (intAt(block, 2 + buffer) + 7) & ~7;
}

function writeEntries(column: Column, count: i32): void {
  const offsetsStart = used;
  const size = measureEntries(column.values, keptEntries, count, keptEntries, begin(4 * (count + 1)));
  finish(4 * (count + 1));
  const bytes = begin(size);
  copyEntries(column.bytes, keptEntries, count, output.at + offsetsStart, bytes);
  finish(size);
}

/** With far more entries than rows, tracking which ones repeat costs more than copying one for each row. */
function mayRepeat(column: Column, length: i32): bool {
  return column.codes != 0 && column.entryCount <= 16 * length;
}

function writeText(column: Column, rows: usize, length: i32): void {
  const from = newCodes;
  let count = length;
  if (mayRepeat(column, length)) count = listEntries(column.codes, rows, length, entryPlaces, keptEntries, from);
  else if (column.codes != 0) gather(column.codes, 4, rows, length, keptEntries);
  else memory.copy(keptEntries, rows, 4 * length);
  writeEntries(column, count);
  const width = count == length ? 0 : count <= 1 << 8 ? 1 : count <= 1 << 16 ? 2 : 4;
  const codes = begin(width * length);
  // Each store's high bytes are zero, and the next one writes over them.
  for (let index = 0; width > 0 && index < length; index++) store<i32>(codes + width * index, intAt(from, index));
  finish(width * length);
}

function writeBlock(column: Column, columnCount: i32, bufferCount: i32, rows: usize, length: i32): void {
  const start = used;
  const headerSize = headerSizeFor(bufferCount);
  memory.fill(begin(headerSize), 0, headerSize);
  sizeField = start + 8;
  used += headerSize;
  for (let index = 0; index < columnCount; index++) {
    writeValidity(column, rows, length);
    if (column.kind == Kind.Text) writeText(column, rows, length);
    else skipValues(column, length);
    column = column.next;
  }
  store<i32>(output.at + start, <i32>(used - start));
  store<i32>(output.at + start + 4, length);
}

/** A counting sort. Gives the row numbers in the order of their partitions, and writes each partition's size. */
function byPartition(partitions: usize, length: i32, count: i32, sizes: usize): usize {
  memory.fill(sizes, 0, 4 * count);
  for (let row = 0; row < length; row++) advance(sizes, intAt(partitions, row));
  const places = allocate(4 * count);
  memory.copy(places, sizes, 4 * count);
  sizesToStarts(places, count);
  const rows = allocate(4 * length);
  for (let row = 0; row < length; row++) setInt(rows, advance(places, intAt(partitions, row)), row);
  release(places);
  return rows;
}

function takeOutput(size: usize): usize {
  const blocks = output.detach(size);
  output = changetype<Growing>(0);
  return blocks;
}

/**
 * Gives the address of the blocks, which lie end to end and which the caller must release. `sizes` gets each
 * partition's row count, and then the total bytes.
 */
export function encodeBlocks(
  columns: Column,
  columnCount: i32,
  length: i32,
  partitions: usize,
  count: i32,
  blockRows: i32,
  sizes: usize,
): usize {
  if (changetype<usize>(output) != 0) release(takeOutput(0));
  let bufferCount = 0;
  let mostEntries = 0;
  let column = columns;
  for (let index = 0; index < columnCount; index++) {
    bufferCount += buffersOf(column);
    if (mayRepeat(column, length)) mostEntries = max(mostEntries, column.entryCount);
    column = column.next;
  }
  const rows = byPartition(partitions, length, count, sizes);
  entryPlaces = allocateFilled(4 * mostEntries, 0xff);
  newCodes = allocate(4 * min(length, blockRows));
  keptEntries = allocate(4 * min(length, blockRows));
  // A buffer takes about four bytes for each row, and some more for each block.
  const likelyBytes = <i64>bufferCount * (4 * <i64>length + 16 * <i64>min(count, length));
  output = new Growing(<usize>min(likelyBytes, MOST_FIRST_BYTES));
  used = 0;
  for (let partition = 0, start = 0; partition < count; partition++) {
    for (const end = start + intAt(sizes, partition); start < end; start = min(end, start + blockRows))
      writeBlock(columns, columnCount, bufferCount, rows + 4 * start, min(blockRows, end - start));
  }
  fillValues(columns, bufferCount, rows);
  release(rows);
  release(entryPlaces);
  release(newCodes);
  release(keptEntries);
  setInt(sizes, count, <i32>used);
  return takeOutput(used);
}
