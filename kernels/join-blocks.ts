import { intAt, setInt } from "./memory";
import { addToAll, copyNulls } from "./rows";

// The reduce side of a shuffle: concatenates many blocks into one batch, a buffer at a time. lib/columns/block.ts
// describes a block's layout.

/** How far one block has been read. The cursors of all the blocks lie end to end in memory. */
@unmanaged
class Cursor {
  rows: i32;
  /** Where the header has the size of the next buffer, and where that buffer is. */
  sizeField: usize;
  buffer: usize;

  get next(): Cursor {
    return changetype<Cursor>(changetype<usize>(this) + offsetof<Cursor>());
  }

  get size(): i32 {
    return intAt(this.sizeField, 0);
  }

  /** Gives the next buffer, and moves past it. */
  pass(): usize {
    const buffer = this.buffer;
    this.buffer += (this.size + 7) & ~7;
    this.sizeField += 4;
    return buffer;
  }
}

/** Sets a cursor at the start of each block, and gives the total number of rows. */
export function openBlocks(blocks: usize, count: i32, bufferCount: i32, cursor: Cursor): i32 {
  let rows = 0;
  for (let index = 0; index < count; index++) {
    const block = <usize>intAt(blocks, index);
    cursor.rows = intAt(block, 1);
    rows += cursor.rows;
    cursor.sizeField = block + 8;
    cursor.buffer = block + ((4 * (2 + bufferCount) + 7) & ~7);
    cursor = cursor.next;
  }
  return rows;
}

/** Adds up one buffer's size over all the blocks: the next buffer, or one that is `ahead` of it. */
export function bufferBytes(cursor: Cursor, count: i32, ahead: i32): f64 {
  let bytes: i64 = 0;
  for (let index = 0; index < count; index++) {
    bytes += intAt(cursor.sizeField, ahead);
    cursor = cursor.next;
  }
  return <f64>bytes;
}

/** Concatenates the blocks' validity bitmaps, and gives whether any row is null. */
export function joinValidity(cursor: Cursor, count: i32, length: i32, validity: usize): bool {
  let hasNulls = false;
  memory.fill(validity, 0xff, (length + 7) >> 3);
  let row = 0;
  for (let index = 0; index < count; index++) {
    if (cursor.size > 0) {
      copyNulls(cursor.buffer, cursor.rows, validity, row);
      hasNulls = true;
    }
    cursor.pass();
    row += cursor.rows;
    cursor = cursor.next;
  }
  return hasNulls;
}

/** Concatenates the blocks' values of a fixed width. */
export function joinValues(cursor: Cursor, count: i32, values: usize): void {
  for (let index = 0; index < count; index++) {
    const size = cursor.size;
    memory.copy(values, cursor.pass(), size);
    values += size;
    cursor = cursor.next;
  }
}

function widenCodes(from: usize, width: i32, length: i32, added: i32, to: usize): void {
  const mask = width == 4 ? -1 : (1 << (8 * width)) - 1;
  for (let row = 0; row < length; row++)
    setInt(to, row, added + (width == 0 ? row : load<i32>(from + width * row) & mask));
}

/** Concatenates the blocks' strings. `codes` is absent if no block has dictionary codes. */
export function joinText(cursor: Cursor, count: i32, offsets: usize, bytes: usize, codes: usize): void {
  setInt(offsets, 0, 0);
  let row = 0;
  let entry = 0;
  let byte = 0;
  for (let index = 0; index < count; index++) {
    const entries = cursor.size / 4 - 1;
    addToAll(cursor.pass(), entries + 1, byte, offsets + 4 * entry);
    const size = cursor.size;
    memory.copy(bytes + byte, cursor.pass(), size);
    const width = cursor.size / max(1, cursor.rows);
    const own = cursor.pass();
    if (codes != 0) widenCodes(own, width, cursor.rows, entry, codes + 4 * row);
    entry += entries;
    byte += size;
    row += cursor.rows;
    cursor = cursor.next;
  }
}
