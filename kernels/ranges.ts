import { Column, compareRows, Kind, writeRanks } from "./column";
import { allocate, allocateFilled, intAt, isPresent, longAt, release, setInt, setLong } from "./memory";

// Range partitioning: finds each row's partition by a search among the sorted bounds of the partitions.

const SLICE_BITS = 11;

/** Writes a 64-bit prefix of each row's key. Prefixes may tie, but never put two rows in the wrong order. */
function writePrefixes(column: Column, length: i32, prefixes: usize): void {
  const validity = column.validity;
  const ofNull: u64 = column.hasNullsFirst ? 0 : u64.MAX_VALUE;
  writeRanks(column, 0, length, 0, prefixes);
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
  writePrefixes(columns, length, prefixes);
  writePrefixes(bounds, count, sorted);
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
