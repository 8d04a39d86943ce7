import { Column, Kind } from "./column";
import { intAt, isPresent, longAt, setInt, setLong } from "./memory";

// Finds the rows that are alike in a few columns, with no hashing. Each column has a small number for each row: its
// dictionary code, or how far its value is above the least. Those numbers are the digits of one slot in an array.

function valueAt(kind: Kind, values: usize, row: i32): i64 {
  if (kind == Kind.Int) return intAt(values, row);
  return kind == Kind.Long ? <i64>longAt(values, row) : <i64>load<u8>(values + row);
}

/** Rows are measured in runs of this many, so that a column which is far too wide is given up early. */
export const RUN = 256;

/** Whether the whole run of rows from `first` lies between the two limits. It tests several rows at a time. */
export function isRunWithin(kind: Kind, values: usize, first: i32, least: i64, greatest: i64): bool {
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

/**
 * Adds each row's number, times `weight`, to its slot. The numbers count from the long at `leastAt`, or from 0 if that is
 * absent. A null row has the number `span`.
 */
export function addToSlots(column: Column, length: i32, leastAt: usize, span: i32, weight: i32, slots: usize): void {
  const kind = column.kind;
  const validity = column.validity;
  const values = column.values;
  const least = leastAt == 0 ? 0 : <i32>longAt(leastAt, 0);
  if (kind == Kind.Byte) {
    for (let row = 0; row < length; row++) {
      const number = select(<i32>load<u8>(values + row) - least, span, isPresent(validity, row));
      setInt(slots, row, intAt(slots, row) + number * weight);
    }
    return;
  }
  for (let row = 0; row < length; row += 4) {
    // Longs that lie close together differ only in their low halves.
    const four =
      kind == Kind.Int
        ? v128.load(values + 4 * row)
        : i32x4.shuffle(v128.load(values + 8 * row), v128.load(values + 8 * row, 16), 0, 2, 4, 6);
    let numbers = i32x4.sub(four, i32x4.splat(least));
    if (validity != 0) {
      const bits = i32x4.splat((<i32>load<u8>(validity + (row >> 3))) >> (row & 4));
      const isNull = i32x4.eq(v128.and(bits, i32x4(1, 2, 4, 8)), i32x4.splat(0));
      numbers = v128.bitselect(i32x4.splat(span), numbers, isNull);
    }
    v128.store(slots + 4 * row, i32x4.add(v128.load(slots + 4 * row), i32x4.mul(numbers, i32x4.splat(weight))));
  }
}

/**
 * Writes the first of the `rows` that has each slot, and for each slot the position of that row among them. A slot that no
 * row has gets the position 0. Gives the number of rows.
 */
export function findFirstInSlots(slots: usize, slotCount: i32, length: i32, rows: usize, positions: usize): i32 {
  memory.fill(positions, 0xff, 4 * slotCount);
  let count = 0;
  // A few slots are soon all seen, and the other rows then need no look.
  for (let row = 0; row < length && count < slotCount; row++) {
    while (row + 4 < length && areAllSeen(slots + 4 * row, positions)) row += 4;
    const slot = intAt(slots, row);
    if (intAt(positions, slot) >= 0) continue;
    setInt(positions, slot, count);
    setInt(rows, count++, row);
  }
  for (let slot = 0; slot < slotCount; slot++) setInt(positions, slot, max(intAt(positions, slot), 0));
  return count;
}

function areAllSeen(fourSlots: usize, positions: usize): bool {
  const firstTwo = intAt(positions, intAt(fourSlots, 0)) | intAt(positions, intAt(fourSlots, 1));
  return (firstTwo | intAt(positions, intAt(fourSlots, 2)) | intAt(positions, intAt(fourSlots, 3))) >= 0;
}
