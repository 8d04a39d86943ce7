import { Column } from "./column";
import { intAt, longAt, setInt, setLong } from "./memory";

/** Writes the rows of a boolean column that have `value`, or with `isInverted` all the others. Gives their count. */
export function selectRows(column: Column, length: i32, value: i32, isInverted: i32, rows: usize): i32 {
  let count = 0;
  for (let row = 0; row < length; row++) {
    setInt(rows, count, row);
    count += ((<i32>(<i32>load<u8>(column.values + row) == value)) & (<i32>column.has(row))) ^ isInverted;
  }
  return count;
}

/** The bytes of a column's strings, each rounded up to a multiple of `alignment`, a power of two. */
export function textBytes(column: Column, length: i32, alignment: i32): f64 {
  let bytes: i64 = 0;
  for (let row = 0; row < length; row++)
    if (column.has(row)) bytes += (column.sizeOf(column.entryOf(row)) + alignment - 1) & -alignment;
  return <f64>bytes;
}

/**
 * Lists each row from `first` on beside each place in its span, up to `most` places a row, until there are `enough` pairs.
 * Gives their count, and writes at `last` the row to go on from. With `own` at 0 it only counts.
 */
export function expandMatches(
  starts: usize,
  ends: usize,
  first: i32,
  length: i32,
  most: i32,
  enough: i32,
  last: usize,
  own: usize,
  places: usize,
): i32 {
  let count = 0;
  let row = first;
  for (; row < length && count < enough; row++) {
    const start = intAt(starts, row);
    const size = min(most, intAt(ends, row) - start);
    for (let index = 0; own != 0 && index < size; index++) {
      setInt(own, count + index, row);
      setInt(places, count + index, start + index);
    }
    count += size;
  }
  store<i32>(last, row);
  return count;
}

/** Copies the given rows of values that are `width` bytes each. */
export function gather(from: usize, width: i32, rows: usize, length: i32, to: usize): void {
  if (width == 8) for (let index = 0; index < length; index++) setLong(to, index, longAt(from, intAt(rows, index)));
  else if (width == 4) for (let index = 0; index < length; index++) setInt(to, index, intAt(from, intAt(rows, index)));
  else for (let index = 0; index < length; index++) store<u8>(to + index, load<u8>(from + intAt(rows, index)));
}

/** With `amounts` at 0, each row adds one. */
export function addToGroups(totals: usize, groups: usize, length: i32, amounts: usize): void {
  for (let row = 0; row < length; row++) {
    const total = totals + 8 * intAt(groups, row);
    store<f64>(total, load<f64>(total) + (amounts == 0 ? 1 : load<f64>(amounts + 8 * row)));
  }
}

export function addToAll(ints: usize, length: i32, added: i32): void {
  for (let index = 0; index < length; index++) setInt(ints, index, intAt(ints, index) + added);
}
