import { Column, compareRows, Kind, writeRanks } from "./column";
import { allocate, longAt, release, setInt } from "./memory";
import { countUp } from "./rows";

// The merge step of a sort-merge join.

/** Whether no column of the key is null. A key with a null matches nothing. */
function hasWholeKey(column: Column, keys: i32, row: i32): bool {
  for (let key = 0; key < keys; key++) {
    if (!column.has(row)) return false;
    column = column.next;
  }
  return true;
}

/** The length of the common prefix of two strings, up to `most` bytes. */
function sharedBytes(a: Column, left: i32, b: Column, right: i32, most: i32): i32 {
  const first = a.entryOf(left);
  const second = b.entryOf(right);
  most = min(most, min(a.sizeOf(first), b.sizeOf(second)));
  let shared = 0;
  while (shared < most && load<u8>(a.startOf(first) + shared) == load<u8>(b.startOf(second) + shared)) shared++;
  return shared;
}

/** The length of the prefix that all strings of two sorted columns share. Their first and last rows decide it. */
function sharedStart(a: Column, length: i32, b: Column, otherLength: i32): i32 {
  const shared = sharedBytes(a, 0, b, 0, sharedBytes(a, 0, a, length - 1, i32.MAX_VALUE));
  return sharedBytes(b, 0, b, otherLength - 1, shared);
}

/** Whether any of the ranks is of a string that has more bytes than the rank holds. */
function anyGoesOn(column: Column, ranks: usize, count: i32): bool {
  let all: u64 = 0;
  for (let row = 0; column.kind == Kind.Text && row < count; row++) all |= longAt(ranks, row);
  return column.goesOnAfter(all & 8);
}

/** A binary search for how many sorted rows come before a row of `other`. If `orEqual` is 1, equal rows count too. */
export function countRowsBefore(sorted: Column, length: i32, other: Column, row: i32, keys: i32, orEqual: i32): i32 {
  let low = 0;
  for (let high = length; low < high;) {
    const middle = (low + high) >> 1;
    if (compareRows(sorted, middle, other, row, keys) < orEqual) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The fast path, for a key of one column whose ranks hold its whole values. Gives false for any other key. */
function mergeByRank(
  streamed: Column,
  buffered: Column,
  length: i32,
  bufferedLength: i32,
  starts: usize,
  ends: usize,
): bool {
  const skipped = streamed.kind == Kind.Text ? sharedStart(streamed, length, buffered, bufferedLength) : 0;
  const first = countRowsBefore(buffered, bufferedLength, streamed, 0, 1, 0);
  const count = countRowsBefore(buffered, bufferedLength, streamed, length - 1, 1, 1) - first;
  const ranks = allocate(8 * (length + count));
  const others = ranks + 8 * length;
  const inReach = allocate(4 * count);
  countUp(first, count, inReach);
  writeRanks(streamed, 0, length, skipped, ranks);
  writeRanks(buffered, inReach, count, skipped, others);
  release(inReach);
  const isWhole = !anyGoesOn(streamed, ranks, length + count);
  for (let row = 0, start = 0, end = 0; isWhole && row < length; row++) {
    const rank = longAt(ranks, row);
    if (row == 0 || rank != longAt(ranks, row - 1)) {
      while (end < count && longAt(others, end) < rank) end++;
      for (start = end; end < count && longAt(others, end) == rank;) end++;
    }
    setInt(starts, row, first + start);
    setInt(ends, row, first + end);
  }
  release(ranks);
  return isWhole;
}

/** Walks two sorted runs of keys together, and writes for each streamed row the run of buffered rows that it joins. */
export function mergeKeys(
  streamed: Column,
  buffered: Column,
  keys: i32,
  length: i32,
  bufferedLength: i32,
  starts: usize,
  ends: usize,
): void {
  const isPlain = keys == 1 && (streamed.validity | buffered.validity) == 0 && min(length, bufferedLength) > 0;
  if (isPlain && mergeByRank(streamed, buffered, length, bufferedLength, starts, ends)) return;
  for (let row = 0, start = 0, end = 0; row < length; row++) {
    if (!hasWholeKey(streamed, keys, row)) {
      setInt(starts, row, 0);
      setInt(ends, row, 0);
      continue;
    }
    if (end == start || compareRows(streamed, row, buffered, start, keys) != 0) {
      for (start = end; end < bufferedLength; end++) {
        const order = compareRows(streamed, row, buffered, end, keys);
        if (order < 0) break;
        if (order > 0) start = end + 1;
      }
    }
    setInt(starts, row, start);
    setInt(ends, row, end);
  }
}
