import { advance, intAt, setInt } from "./memory";

// Lists a join's matches as pairs of row numbers: a streamed row in `own`, and its build row at the same index of
// `partners`. A row's span is the range of build rows that have its key.

/**
 * A counting sort of the rows by their key's number, which leaves out those whose number is negative. The rows of key `k`
 * end up from `offsets[k]` to `offsets[k + 1]`. The offsets must start as `keyCount + 2` zeros. Gives the number of rows.
 */
export function indexRows(numbers: usize, length: i32, keyCount: i32, offsets: usize, rows: usize): i32 {
  for (let row = 0; row < length; row++) if (intAt(numbers, row) >= 0) advance(offsets, intAt(numbers, row) + 2);
  for (let key = 1, start = 0; key <= keyCount; key++) {
    start += intAt(offsets, key + 1);
    setInt(offsets, key + 1, start);
  }
  // Now `offsets[k + 1]` is where key `k` starts. Placing the key's rows advances it to where the key ends.
  for (let row = 0; row < length; row++)
    if (intAt(numbers, row) >= 0) setInt(rows, advance(offsets, intAt(numbers, row) + 1), row);
  return intAt(offsets, keyCount + 1);
}

/** Writes each row's span, given the number of its key. A key that was not found has an empty span. */
export function spansOfKeys(numbers: usize, length: i32, offsets: usize, starts: usize, ends: usize): void {
  for (let row = 0; row < length; row++) {
    const number = intAt(numbers, row);
    setInt(starts, row, intAt(offsets, max(number, 0)));
    setInt(ends, row, intAt(offsets, number + 1));
  }
}

/** For unique build keys: pairs each row with its only partner, unless that is -1. Gives the number of pairs. */
export function pairUp(only: usize, length: i32, own: usize, partners: usize): i32 {
  let count = 0;
  for (let row = 0; row < length; row++) {
    const partner = intAt(only, row);
    setInt(own, count, row);
    setInt(partners, count, partner);
    count += ~partner >>> 31;
  }
  return count;
}

/**
 * Counts the matches of the rows from `first` on, at most `most` for each row, and stops once there are `enough` for a
 * batch. `last` gets the row to go on from.
 */
export function countMatches(
  starts: usize,
  ends: usize,
  first: i32,
  length: i32,
  most: i32,
  enough: i32,
  last: usize,
): i32 {
  let count = 0;
  let row = first;
  for (; row < length && count < enough; row++) count += min(most, intAt(ends, row) - intAt(starts, row));
  store<i32>(last, row);
  return count;
}

/** Lists the matches that countMatches has counted. */
export function expandMatches(
  starts: usize,
  ends: usize,
  first: i32,
  last: i32,
  most: i32,
  own: usize,
  places: usize,
): void {
  for (let row = first, count = 0; row < last; row++) {
    const start = intAt(starts, row);
    const size = min(most, intAt(ends, row) - start);
    // The first pair is written even for an empty span, which saves a branch.
    setInt(own, count, row);
    setInt(places, count, start);
    for (let index = 1; index < size; index++) {
      setInt(own, count + index, row);
      setInt(places, count + index, start + index);
    }
    count += size;
  }
}

/**
 * Applies the join type to the pairs of the rows from `first` up to `last`. Keeps at most `most` pairs for each row,
 * and with `keepsUnmatched` gives a row that has none the partner -1. Gives the number of pairs.
 */
export function completeMatches(
  own: usize,
  partners: usize,
  count: i32,
  first: i32,
  last: i32,
  most: i32,
  keepsUnmatched: bool,
  rows: usize,
  others: usize,
): i32 {
  let kept = 0;
  for (let row = first, at = 0; row < last; row++) {
    const start = at;
    for (; at < count && intAt(own, at) == row; at++) {
      if (at - start >= most) continue;
      setInt(rows, kept, row);
      setInt(others, kept++, intAt(partners, at));
    }
    if (at > start || !keepsUnmatched) continue;
    setInt(rows, kept, row);
    setInt(others, kept++, -1);
  }
  return kept;
}
