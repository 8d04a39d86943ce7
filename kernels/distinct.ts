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
    for (let row = first; row < last; row++) {
      const value = valueAt(kind, values, row);
      // Once the first rows have been seen, this is nearly always false, and so costs next to nothing.
      if ((value < least || value > greatest) && isPresent(validity, row)) {
        least = min(least, value);
        greatest = max(greatest, value);
      }
    }
    if (least <= greatest && <u64>(greatest - least) >= <u64>most) return -1;
  }
  setLong(leastAt, 0, least);
  return least > greatest ? 0 : <i32>(greatest - least) + 1;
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
