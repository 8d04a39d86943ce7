import { Column, compareRows } from "./column";
import { allocate, intAt, longAt, release, setInt, setLong } from "./memory";

/** For each row of sorted keys, where the run of rows that equal it starts and ends. */
export function findRuns(columns: Column, keys: i32, length: i32, starts: usize, ends: usize): void {
  for (let row = 0, start = 0; row < length; row++) {
    if (row > 0 && compareRows(columns, row - 1, columns, row, keys) != 0) start = row;
    setInt(starts, row, start);
  }
  for (let row = length - 1, end = length; row >= 0; row--) {
    setInt(ends, row, end);
    if (intAt(starts, row) == row) end = row;
  }
}

/** Writes the rows of the least and of the greatest value of a column with no nulls. */
export function findExtremes(column: Column, length: i32, rows: usize): void {
  let least = 0;
  let greatest = 0;
  let lowRank = column.rankOf(0, 0);
  let highRank = lowRank;
  for (let row = 1; row < length; row++) {
    const rank = column.rankOf(row, 0);
    if (rank <= lowRank && compareRows(column, row, column, least, 1) < 0) {
      least = row;
      lowRank = rank;
    } else if (rank >= highRank && compareRows(column, row, column, greatest, 1) > 0) {
      greatest = row;
      highRank = rank;
    }
  }
  setInt(rows, 0, least);
  setInt(rows, 1, greatest);
}

function prefixOf(column: Column, row: i32): u64 {
  if (column.has(row)) return column.flip ^ column.rankOf(row, 0);
  return column.hasNullsFirst ? 0 : u64.MAX_VALUE;
}

/** For each row, the first of the sorted `bounds` that it does not come after. */
export function findRanges(columns: Column, bounds: Column, keys: i32, length: i32, count: i32, ranges: usize): void {
  const prefixes = allocate(8 * (count + 1));
  for (let bound = 0; bound < count; bound++) setLong(prefixes, bound, prefixOf(bounds, bound));
  setLong(prefixes, count, u64.MAX_VALUE);
  for (let row = 0; row < length; row++) {
    const prefix = prefixOf(columns, row);
    let low = 0;
    // With no branch, since which half comes next cannot be predicted.
    for (let size = count + 1; size > 1; size -= size >> 1)
      low += (size >> 1) & -(<i32>(longAt(prefixes, low + (size >> 1) - 1) < prefix));
    for (let high = longAt(prefixes, low) == prefix ? count : low; low < high;) {
      const middle = (low + high) >> 1;
      if (longAt(prefixes, middle) > prefix || compareRows(columns, row, bounds, middle, keys) <= 0) high = middle;
      else low = middle + 1;
    }
    setInt(ranges, row, low);
  }
  release(prefixes);
}

function hasWholeKey(column: Column, keys: i32, row: i32): bool {
  for (; keys > 0; keys--, column = column.next) if (!column.has(row)) return false;
  return true;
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
