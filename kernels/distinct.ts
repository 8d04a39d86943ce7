import { Column, Kind } from "./column";
import { allocateFilled, intAt, isPresent, longAt, release, setInt, setLong } from "./memory";

// Finds the rows that are alike in a few columns, with no hashing. Each column has a small number for each row: its
// dictionary code, or how far its value is above the least. Those numbers are the digits of one slot in an array.

function valueAt(kind: Kind, values: usize, row: i32): i64 {
  if (kind == Kind.Int) return intAt(values, row);
  return kind == Kind.Long ? <i64>longAt(values, row) : <i64>load<u8>(values + row);
}

/** Rows are measured in runs of this many, so that a column which is far too wide is given up early. */
const RUN = 256;

/** Whether the whole run of rows from `first` lies between the two limits. It tests several rows at a time. */
function isRunWithin(kind: Kind, values: usize, first: i32, least: i64, greatest: i64): bool {
  let outside = i32x4.splat(0);
  if (kind == Kind.Int) {
    for (let at = values + 4 * first, end = at + 4 * RUN; at < end; at += 16) {
      const distances = i32x4.sub(v128.load(at), i32x4.splat(<i32>least));
      outside = v128.or(outside, i32x4.gt_u(distances, i32x4.splat(<i32>(greatest - least))));
    }
  } else {
    for (let at = values + 8 * first, end = at + 8 * RUN; at < end; at += 16) {
      const two = v128.load(at);
      outside = v128.or(outside, v128.or(i64x2.lt_s(two, i64x2.splat(least)), i64x2.gt_s(two, i64x2.splat(greatest))));
    }
  }
  return !v128.any_true(outside);
}

/**
 * Writes the least of a column's whole numbers, and gives the count of numbers from it to the greatest. If that is over
 * `most`, it gives -1.
 */
export function measureSpan(column: Column, length: i32, most: i32, leastAt: usize): i32 {
  const kind = column.kind;
  const values = column.values;
  const validity = column.validity;
  let least = i64.MAX_VALUE;
  let greatest = i64.MIN_VALUE;
  for (let first = 0; first < length; first += RUN) {
    const last = min(first + RUN, length);
    const canSkip = last - first == RUN && kind != Kind.Byte && least <= greatest;
    if (canSkip && isRunWithin(kind, values, first, least, greatest)) continue;
    for (let row = first; row < last; row++) {
      if (!isPresent(validity, row)) continue;
      const value = valueAt(kind, values, row);
      least = min(least, value);
      greatest = max(greatest, value);
    }
    if (least <= greatest && <u64>(greatest - least) >= <u64>most) return -1;
  }
  setLong(leastAt, 0, least);
  return least > greatest ? 0 : <i32>(greatest - least) + 1;
}

export function isAllNull(validity: usize, length: i32): bool {
  for (let row = 0; row < length; row += 32) {
    const bits = load<u32>(validity + (row >> 3));
    if (bits << max(0, row + 32 - length) != 0) return false;
  }
  return true;
}

/** Adds each row's number, times `weight`, to its slot. A null row has the number `span`. */
export function addToSlots(column: Column, length: i32, leastAt: usize, span: i32, weight: i32, slots: usize): void {
  const kind = column.kind;
  const validity = column.validity;
  const numbers = kind == Kind.Text ? column.codes : column.values;
  const least = kind == Kind.Text ? 0 : <i32>longAt(leastAt, 0);
  if (validity == 0 && (kind == Kind.Text || kind == Kind.Int)) {
    for (let at = 0; at < 4 * length; at += 16) {
      const four = i32x4.sub(v128.load(numbers + at), i32x4.splat(least));
      v128.store(slots + at, i32x4.add(v128.load(slots + at), i32x4.mul(four, i32x4.splat(weight))));
    }
    return;
  }
  const stored = kind == Kind.Text ? Kind.Int : kind;
  for (let row = 0; row < length; row++) {
    const number = select(<i32>valueAt(stored, numbers, row) - least, span, isPresent(validity, row));
    setInt(slots, row, intAt(slots, row) + number * weight);
  }
}

/**
 * Writes the first of the `rows` that has each slot, and replaces each row's slot by the position of that one among
 * them. Gives their number.
 */
export function findFirstInSlots(slots: usize, slotCount: i32, length: i32, rows: usize): i32 {
  const known = allocateFilled(4 * slotCount, 0xff);
  let count = 0;
  for (let row = 0; row < length; row++) {
    const slot = intAt(slots, row);
    let position = intAt(known, slot);
    if (position < 0) {
      position = count++;
      setInt(known, slot, position);
      setInt(rows, position, row);
    }
    setInt(slots, row, position);
  }
  release(known);
  return count;
}
