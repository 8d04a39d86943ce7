import { Column } from "./column";
import { allocateFilled, checkedSize, copyShort, intAt, isPresent, pickedAt, release, setInt } from "./memory";

// Work on the dictionary of a text column. Its strings are called entries, and each row has the code of one entry.

/**
 * Lists in `kept` each entry that the rows use, once, and writes each row's place in that list as its new code. Gives
 * the list's length. `places` is scratch space that holds -1 for every entry, before and after.
 */
export function listEntries(codes: usize, rows: usize, length: i32, places: usize, kept: usize, newCodes: usize): i32 {
  let count = 0;
  for (let index = 0; index < length; index++) {
    const entry = intAt(codes, pickedAt(rows, index));
    let place = intAt(places, entry);
    if (place < 0) {
      place = count++;
      setInt(places, entry, place);
      setInt(kept, place, entry);
    }
    setInt(newCodes, index, place);
  }
  for (let index = 0; index < count; index++) setInt(places, intAt(kept, index), -1);
  return count;
}

/** Does the work of listEntries for all the rows of a column. */
export function listUsedEntries(codes: usize, entryCount: i32, length: i32, kept: usize, newCodes: usize): i32 {
  const places = allocateFilled(4 * entryCount, 0xff);
  const count = listEntries(codes, 0, length, places, kept, newCodes);
  release(places);
  return count;
}

/**
 * The first step in copying the `wanted` entries end to end. Writes where each starts among the `given` offsets, and
 * the offsets that they will have. Gives their total size.
 */
export function measureEntries(given: usize, wanted: usize, count: i32, starts: usize, offsets: usize): i32 {
  let size: i64 = 0;
  setInt(offsets, 0, 0);
  for (let index = 0; index < count; index++) {
    const bounds = load<u64>(given + 4 * intAt(wanted, index));
    setInt(starts, index, <i32>bounds);
    size += <i32>(bounds >> 32) - <i32>bounds;
    setInt(offsets, index + 1, <i32>size);
  }
  // One long entry that is wanted many times can add up to more than an offset holds.
  return <i32>checkedSize(size);
}

/** The second step, after measureEntries: copies the entries' bytes. */
export function copyEntries(bytes: usize, starts: usize, count: i32, offsets: usize, to: usize): void {
  for (let index = 0, start = 0; index < count; index++) {
    const end = intAt(offsets, index + 1);
    copyShort(to + start, bytes + intAt(starts, index), end - start);
    start = end;
  }
}

function alignedSize(offsets: usize, entry: i32, alignment: i32): i32 {
  return (intAt(offsets, entry + 1) - intAt(offsets, entry) + alignment - 1) & -alignment;
}

/** The size of an entry if all have the same, as state codes do, or else -1. */
function commonSize(offsets: usize, count: i32, alignment: i32): i32 {
  const size = alignedSize(offsets, 0, alignment);
  for (let entry = 1; entry < count; entry++) if (alignedSize(offsets, entry, alignment) != size) return -1;
  return size;
}

/** The bytes of a column's strings, each rounded up to a multiple of `alignment`, a power of two. */
export function textBytes(column: Column, length: i32, alignment: i32): f64 {
  const offsets = column.values;
  const codes = column.codes;
  const validity = column.validity;
  if (codes != 0 && validity == 0 && column.entryCount < length) {
    const size = commonSize(offsets, column.entryCount, alignment);
    if (size >= 0) return <f64>size * length;
  }
  let bytes: i64 = 0;
  for (let row = 0; row < length; row++) {
    if (isPresent(validity, row)) bytes += alignedSize(offsets, pickedAt(codes, row), alignment);
  }
  return <f64>bytes;
}
