import { intAt, setInt } from "./memory";
import { addToAll, copyNulls } from "./rows";

// Reads many blocks as one batch, a buffer at a time. lib/columns/block.ts has their layout.

/** How far one block has been read. Several lie end to end. */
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

/** Sets a cursor on each of the `blocks`, and gives their rows in all. */
export function openBlocks(blocks: usize, count: i32, bufferCount: i32, cursor: Cursor): i32 {
  let rows = 0;
  for (let index = 0; index < count; index++, cursor = cursor.next) {
    const block = <usize>intAt(blocks, index);
    rows += cursor.rows = intAt(block, 1);
    cursor.sizeField = block + 8;
    cursor.buffer = block + ((4 * (2 + bufferCount) + 7) & ~7);
  }
  return rows;
}

/** The bytes in all of the buffer that is `ahead` of the next. */
export function bufferBytes(cursor: Cursor, count: i32, ahead: i32): f64 {
  let bytes: i64 = 0;
  for (; count > 0; count--, cursor = cursor.next) bytes += intAt(cursor.sizeField, ahead);
  return <f64>bytes;
}

/** Gives whether any row is null. */
export function joinValidity(cursor: Cursor, count: i32, length: i32, validity: usize): bool {
  let hasNulls = false;
  memory.fill(validity, 0xff, (length + 7) >> 3);
  for (let row = 0; count > 0; count--, row += cursor.rows, cursor = cursor.next) {
    if (cursor.size > 0) {
      copyNulls(cursor.buffer, cursor.rows, validity, row);
      hasNulls = true;
    }
    cursor.pass();
  }
  return hasNulls;
}

export function joinValues(cursor: Cursor, count: i32, values: usize): void {
  for (; count > 0; count--, cursor = cursor.next) {
    const size = cursor.size;
    memory.copy(values, cursor.pass(), size);
    values += size;
  }
}

function widenCodes(from: usize, width: i32, length: i32, added: i32, to: usize): void {
  const mask = width == 4 ? -1 : (1 << (8 * width)) - 1;
  for (let row = 0; row < length; row++)
    setInt(to, row, added + (width == 0 ? row : load<i32>(from + width * row) & mask));
}

/** `codes` is 0 if no block has any. */
export function joinText(cursor: Cursor, count: i32, offsets: usize, bytes: usize, codes: usize): void {
  setInt(offsets, 0, 0);
  for (let row = 0, entry = 0, byte = 0; count > 0; count--, row += cursor.rows, cursor = cursor.next) {
    const entries = cursor.size / 4 - 1;
    addToAll(cursor.pass(), entries + 1, byte, offsets + 4 * entry);
    const size = cursor.size;
    memory.copy(bytes + byte, cursor.pass(), size);
    const width = cursor.size / max(1, cursor.rows);
    const own = cursor.pass();
    if (codes != 0) widenCodes(own, width, cursor.rows, entry, codes + 4 * row);
    entry += entries;
    byte += size;
  }
}
