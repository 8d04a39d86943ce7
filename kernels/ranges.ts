import { Column, comparePresent, compareRows, Kind, writeRanks } from "./column";
import { allocate, allocateFilled, intAt, isPresent, longAt, release, setInt, setLong } from "./memory";
import { isSameText } from "./string-table";

// Range partitioning: finds each row's partition by a search among the sorted bounds of the partitions.

const SLICE_BITS = 11;

/** How many leading bytes all the bounds share, as ids such as "Customer#000123" do. */
function sharedStartOf(bounds: Column, count: i32): i32 {
  if (bounds.kind != Kind.Text || bounds.validity != 0 || count == 0) return 0;
  const first = bounds.entryOf(0);
  const last = bounds.entryOf(count - 1);
  const most = min(bounds.sizeOf(first), bounds.sizeOf(last));
  let size = 0;
  while (size < most && load<u8>(bounds.startOf(first) + size) == load<u8>(bounds.startOf(last) + size)) size++;
  return size;
}

/** Ranks strings by what follows the start that the bounds share. One without that start is beyond all the bounds. */
function rankAfterStart(column: Column, length: i32, bounds: Column, shared: i32, ranks: usize): void {
  const start = bounds.startOf(bounds.entryOf(0));
  const flip = column.flip;
  for (let row = 0; row < length; row++) {
    if (!column.has(row)) continue;
    const entry = column.entryOf(row);
    if (column.sizeOf(entry) >= shared && isSameText(column.startOf(entry), start, shared))
      setLong(ranks, row, flip ^ column.rankOf(row, shared));
    else setLong(ranks, row, comparePresent(column, row, bounds, 0) < 0 ? flip : ~flip);
  }
}

/** Writes a 64-bit prefix of each row's key. Prefixes may tie, but never put two rows in the wrong order. */
function writePrefixes(column: Column, length: i32, bounds: Column, shared: i32, prefixes: usize): void {
  const validity = column.validity;
  const ofNull: u64 = column.hasNullsFirst ? 0 : u64.MAX_VALUE;
  if (shared > 0) rankAfterStart(column, length, bounds, shared, prefixes);
  else writeRanks(column, 0, length, 0, prefixes);
  for (let row = 0; validity != 0 && row < length; row++) if (!isPresent(validity, row)) setLong(prefixes, row, ofNull);
}

/**
 * Writes how many of the `sorted` prefixes are below each row's prefix. A table of even slices says where to start, and
 * a binary search with no branches does the rest. So that the search needs no bounds check, `sorted` must be padded to
 * twice its length with the greatest number.
 */
function countBelow(prefixes: usize, length: i32, sorted: usize, count: i32, counts: usize): void {
  const least = longAt(sorted, 0);
  const greatest = longAt(sorted, max(0, count - 1));
  const shift = <u64>max(0, 64 - <i32>clz(greatest - least) - SLICE_BITS);
  const slices = <i32>((greatest - least) >> shift) + 1;
  const firsts = allocate(4 * slices);
  let fullest = 0;
  for (let slice = 0, bound = 0; slice < slices; slice++) {
    setInt(firsts, slice, bound);
    while (bound < count && (longAt(sorted, bound) - least) >> shift == <u64>slice) bound++;
    fullest = max(fullest, bound - intAt(firsts, slice));
  }
  for (let row = 0; row < length; row++)
    setInt(counts, row, intAt(firsts, <i32>((min(max(longAt(prefixes, row), least), greatest) - least) >> shift)));
  // Each step is taken for all the rows, so that none waits for the one before.
  for (let size = fullest + 1; size > 1; size -= size >> 1) {
    const half = size >> 1;
    const probes = sorted + 8 * (half - 1);
    for (let row = 0; row < length; row++) {
      const low = intAt(counts, row);
      setInt(counts, row, select(low + half, low, longAt(probes, low) < longAt(prefixes, row)));
    }
  }
  release(firsts);
}

/** Writes each row's partition, which is the position of the first bound that the row does not come after. */
export function findRanges(columns: Column, bounds: Column, keys: i32, length: i32, count: i32, ranges: usize): void {
  const prefixes = allocate(8 * length);
  const sorted = allocateFilled(8 * (2 * count + 1), 0xff);
  const shared = sharedStartOf(bounds, count);
  writePrefixes(columns, length, bounds, shared, prefixes);
  writePrefixes(bounds, count, bounds, shared, sorted);
  countBelow(prefixes, length, sorted, count, ranges);
  const mayHideMore = keys > 1 || columns.kind == Kind.Text || (columns.validity | bounds.validity) != 0;
  for (let row = 0; mayHideMore && row < length; row++) {
    const prefix = longAt(prefixes, row);
    let low = intAt(ranges, row);
    if (longAt(sorted, low) != prefix) continue;
    let high = low + 1;
    if (longAt(sorted, min(high, count)) == prefix) high = count;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (longAt(sorted, middle) > prefix || compareRows(columns, row, bounds, middle, keys) <= 0) high = middle;
      else low = middle + 1;
    }
    setInt(ranges, row, low);
  }
  release(prefixes);
  release(sorted);
}
