import { Column } from "./column";
import { clearBit, intAt, isPresent, setInt, setLong } from "./memory";

// Selects rows by number, and gathers their values. Filters, joins and sorts all end in these loops.

/** Writes the rows of a boolean column that have `value`, or with `isInverted` all the others. Gives their count. */
export function selectRows(column: Column, length: i32, value: i32, isInverted: i32, rows: usize): i32 {
  const values = column.values;
  const validity = column.validity;
  const wanted = i8x16.splat(<i8>value);
  let count = 0;
  for (let first = 0; first < length; first += 16) {
    let chosen = i8x16.bitmask(i8x16.eq(v128.load(values + first), wanted));
    if (validity != 0) chosen &= <i32>load<u16>(validity + (first >> 3));
    chosen = (chosen ^ -isInverted) & ((1 << min(16, length - first)) - 1);
    for (; chosen != 0; chosen &= chosen - 1) setInt(rows, count++, first + ctz(chosen));
  }
  return count;
}

/** Writes the places of the zeros among `ints`, and gives their count. */
export function selectZeros(ints: usize, length: i32, rows: usize): i32 {
  let count = 0;
  for (let row = 0; row < length; row++) {
    setInt(rows, count, row);
    count += <i32>(intAt(ints, row) == 0);
  }
  return count;
}

/**
 * Finishes an AND or an OR. The left side has decided all but the `open` rows, and `right` has a value for each of
 * those. `deciding` is the value that settles the result: 0 for AND, 1 for OR. Gives the number of nulls.
 */
export function connect(
  left: Column,
  right: Column,
  length: i32,
  open: usize,
  openCount: i32,
  deciding: u8,
  values: usize,
  validity: usize,
): i32 {
  const leftValidity = left.validity;
  const rightValidity = right.validity;
  const rightValues = right.values;
  memory.fill(values, deciding, length);
  memory.fill(validity, 0xff, (length + 7) >> 3);
  let nulls = 0;
  if (leftValidity == 0 && rightValidity == 0) {
    for (let index = 0; index < openCount; index++)
      store<u8>(values + intAt(open, index), load<u8>(rightValues + index));
    return 0;
  }
  for (let index = 0; index < openCount; index++) {
    const row = intAt(open, index);
    const value = load<u8>(rightValues + index);
    store<u8>(values + row, value);
    if (isPresent(rightValidity, index) && (isPresent(leftValidity, row) || value == deciding)) continue;
    clearBit(validity, row);
    nulls++;
  }
  return nulls;
}

/** Gives consecutive numbers, from `first`, to the `chosen` among the `rows`, and writes each at its row. */
export function numberChosenRows(rows: usize, chosen: usize, count: i32, first: i32, numbers: usize): void {
  for (let index = 0; index < count; index++) setInt(numbers, intAt(rows, intAt(chosen, index)), first + index);
}

/** V8 checks for an interrupt at each turn of a loop, so these take four rows in a turn. */
function gatherAs<Stored>(from: usize, rows: usize, length: i32, to: usize): void {
  const width = sizeof<Stored>();
  let index = 0;
  for (; index + 4 <= length; index += 4) {
    const four = rows + 4 * index;
    const first = to + width * index;
    store<Stored>(first, load<Stored>(from + width * load<i32>(four)));
    store<Stored>(first + width, load<Stored>(from + width * load<i32>(four, 4)));
    store<Stored>(first + 2 * width, load<Stored>(from + width * load<i32>(four, 8)));
    store<Stored>(first + 3 * width, load<Stored>(from + width * load<i32>(four, 12)));
  }
  for (; index < length; index++) store<Stored>(to + width * index, load<Stored>(from + width * intAt(rows, index)));
}

/** Copies the given rows of values that are `width` bytes each. */
export function gather(from: usize, width: i32, rows: usize, length: i32, to: usize): void {
  if (width == 8) gatherAs<u64>(from, rows, length, to);
  else if (width == 4) gatherAs<u32>(from, rows, length, to);
  else gatherAs<u8>(from, rows, length, to);
}

function bitAt(bits: usize, row: i32): i32 {
  return ((<i32>load<u8>(bits + (row >> 3))) >> (row & 7)) & 1;
}

/** The bits of the four row numbers at `rows`, the first of them lowest. */
function fourBits(bits: usize, rows: usize): i32 {
  const low = bitAt(bits, load<i32>(rows)) | (bitAt(bits, load<i32>(rows, 4)) << 1);
  const high = bitAt(bits, load<i32>(rows, 8)) | (bitAt(bits, load<i32>(rows, 12)) << 1);
  return low | (high << 2);
}

/** Copies the given rows of a validity bitmap. A negative row number gives a null. Gives the number of nulls. */
export function gatherValidity(from: usize, rows: usize, length: i32, to: usize): i32 {
  let nulls = 0;
  for (let first = 0; first < length; first += 8) {
    const eight = rows + 4 * first;
    const count = min(8, length - first);
    let missing = i32x4.bitmask(v128.load(eight)) | (i32x4.bitmask(v128.load(eight, 16)) << 4);
    if (from != 0 && missing == 0 && count == 8) {
      missing = ~(fourBits(from, eight) | (fourBits(from, eight + 16) << 4));
    } else if (from != 0) {
      for (let bit = 0; bit < count; bit++) missing |= (bitAt(from, max(intAt(eight, bit), 0)) ^ 1) << bit;
    }
    missing &= (1 << count) - 1;
    store<u8>(to + (first >> 3), ~missing);
    nulls += popcnt(missing);
  }
  return nulls;
}

/** Copies the nulls of one validity bitmap into another, where its rows begin at the row `first`. */
export function copyNulls(from: usize, length: i32, to: usize, first: i32): void {
  const shift: u64 = first & 7;
  for (let row = 0; row < length; row += 32) {
    const missing = (<u64>~load<u32>(from + (row >> 3))) & (((<u64>1) << (<u64>min(32, length - row))) - 1);
    const at = to + ((first + row) >> 3);
    store<u64>(at, load<u64>(at) & ~(missing << shift));
  }
}

/** Writes `length` consecutive ints, starting with `first`. */
export function countUp(first: i32, length: i32, to: usize): void {
  let next = i32x4.add(i32x4.splat(first), i32x4(0, 1, 2, 3));
  for (let index = 0; index < length; index += 4) {
    v128.store(to + 4 * index, next);
    next = i32x4.add(next, i32x4.splat(4));
  }
}

/** Writes the longs of `spark.range`. */
export function writeRange(first: f64, step: f64, length: i32, longs: usize): void {
  let value = <i64>first;
  for (let row = 0; row < length; row++) {
    setLong(longs, row, value);
    value += <i64>step;
  }
}

/** Whether the rows are 0, 1, 2 and so on. */
export function isCountingUp(rows: usize, length: i32): bool {
  let index = 0;
  while (index < length && intAt(rows, index) == index) index++;
  return index == length;
}

/** Copies row numbers, with 0 in place of any that is negative. Gives whether one was negative. */
export function clampRows(rows: usize, length: i32, to: usize): bool {
  let signs = i32x4.splat(0);
  let index = 0;
  for (; index + 4 <= length; index += 4) {
    const four = v128.load(rows + 4 * index);
    v128.store(to + 4 * index, i32x4.max_s(four, i32x4.splat(0)));
    signs = v128.or(signs, four);
  }
  for (; index < length; index++) {
    setInt(to, index, max(intAt(rows, index), 0));
    signs = v128.or(signs, i32x4.splat(intAt(rows, index)));
  }
  return i32x4.bitmask(signs) != 0;
}

/** Copies ints, adding the same number to each. The copy may run up to 12 bytes past the end. */
export function addToAll(from: usize, length: i32, added: i32, to: usize): void {
  for (let index = 0; index < length; index += 4)
    v128.store(to + 4 * index, i32x4.add(v128.load(from + 4 * index), i32x4.splat(added)));
}
