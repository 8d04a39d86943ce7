import { Column } from "./column";
import { copyShort, setInt } from "./memory";

// Parquet's PLAIN strings: each has its length in four bytes in front.

/**
 * Decodes `count` strings, checking every bound. `bytes` must be as large as the input. Gives the size of the strings,
 * or -1 if the input ends too soon.
 */
export function decodePlainStrings(from: usize, size: u32, count: i32, offsets: usize, bytes: usize): i32 {
  const end = from + size;
  let used = 0;
  setInt(offsets, 0, 0);
  for (let index = 0; index < count; index++) {
    const length = load<u32>(from);
    from += 4;
    if (from > end || length > end - from) return -1;
    copyShort(bytes + used, from, length);
    from += length;
    used += length;
    setInt(offsets, index + 1, used);
  }
  return used;
}

export function encodePlainStrings(column: Column, length: i32, to: usize): void {
  for (let row = 0; row < length; row++) {
    const entry = column.entryOf(row);
    const size = column.sizeOf(entry);
    store<i32>(to, size);
    copyShort(to + 4, column.startOf(entry), size);
    to += 4 + size;
  }
}
