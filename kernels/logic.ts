import { Column } from "./column";
import { allocate, release } from "./memory";

// Logic on booleans that may be null. A boolean is a byte, 1 or 0, and its validity is a bit. These kernels take 16 rows
// at a time, and hold a fact about them as the bits of an int.

const ALL_ROWS = 0xffff;

function presentRows(validity: usize, first: i32): i32 {
  return validity == 0 ? ALL_ROWS : load<u16>(validity + (first >> 3));
}

function rowsBefore(length: i32, first: i32): i32 {
  return (1 << min(16, length - first)) - 1;
}

/** The rows that have the value, and are not null. */
function rowsWith(value: i32, values: usize, validity: usize, first: i32): i32 {
  return i8x16.bitmask(i8x16.eq(v128.load(values + first), i8x16.splat(<i8>value))) & presentRows(validity, first);
}

/** Counts the rows that have the value, and are not null. */
export function countRowsWith(value: i32, values: usize, validity: usize, length: i32): i32 {
  let count = 0;
  for (let first = 0; first < length; first += 16)
    count += popcnt(rowsWith(value, values, validity, first) & rowsBefore(length, first));
  return count;
}

/** A byte for each of the 16 bits. */
function asBooleans(rows: i32): v128 {
  const ownBit = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 1, 2, 4, 8, 16, 32, 64, -128);
  const bits = i16x8.splat(<i16>rows);
  const ownByte = i8x16.shuffle(bits, bits, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1);
  return i8x16.min_u(v128.and(ownByte, ownBit), i8x16.splat(1));
}

/** Writes the validity of 16 rows, and gives the number of nulls among those before `length`. */
function writeValidity(validity: usize, first: i32, length: i32, present: i32): i32 {
  const nulls = ~present & rowsBefore(length, first);
  store<u16>(validity + (first >> 3), ~nulls);
  return popcnt(nulls);
}

/** Writes `whenPresent` for each row that has a value, and the other boolean for each null. */
export function testValidity(validity: usize, length: i32, whenPresent: bool, results: usize): void {
  const flip = whenPresent ? 0 : ALL_ROWS;
  for (let first = 0; first < length; first += 16)
    v128.store(results + first, asBooleans(presentRows(validity, first) ^ flip));
}

/**
 * The AND or the OR of two columns. `deciding` is the value that settles the result even beside a null: 0 for AND, 1 for
 * OR. Gives the number of nulls.
 */
export function connectColumns(
  left: Column,
  right: Column,
  length: i32,
  deciding: i32,
  values: usize,
  validity: usize,
): i32 {
  const flip = deciding == 1 ? 0 : ALL_ROWS;
  let nulls = 0;
  for (let first = 0; first < length; first += 16) {
    const decidedByLeft = rowsWith(deciding, left.values, left.validity, first);
    const decided = decidedByLeft | rowsWith(deciding, right.values, right.validity, first);
    const haveBoth = presentRows(left.validity, first) & presentRows(right.validity, first);
    v128.store(values + first, asBooleans(decided ^ flip));
    nulls += writeValidity(validity, first, length, decided | haveBoth);
  }
  return nulls;
}

/** Fills a vector of values with their rows' marks. A mark is a byte with all its bits set, or none. */
function widenedMarks(marks: usize, width: i32): v128 {
  const bytes = v128.load(marks);
  if (width == 1) return bytes;
  if (width == 4) return i8x16.shuffle(bytes, bytes, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3);
  return i8x16.shuffle(bytes, bytes, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1);
}

function blendValues(width: i32, marks: usize, chosen: usize, others: usize, length: i32, values: usize): void {
  for (let row = 0; row < length; row += 16 / width) {
    const at = width * row;
    const isChosen = widenedMarks(marks + row, width);
    v128.store(values + at, v128.bitselect(v128.load(chosen + at), v128.load(others + at), isChosen));
  }
}

/** Takes each row from `chosen` where the test is true, and from `others` elsewhere. Gives the number of nulls. */
export function blend(test: Column, chosen: Column, others: Column, length: i32, values: usize, validity: usize): i32 {
  const marks = allocate(length);
  let nulls = 0;
  for (let first = 0; first < length; first += 16) {
    const isTrue = rowsWith(1, test.values, test.validity, first);
    const present = (isTrue & presentRows(chosen.validity, first)) | (~isTrue & presentRows(others.validity, first));
    v128.store(marks + first, i8x16.neg(asBooleans(isTrue)));
    nulls += writeValidity(validity, first, length, present);
  }
  if (chosen.width == 8) blendValues(8, marks, chosen.values, others.values, length, values);
  else if (chosen.width == 4) blendValues(4, marks, chosen.values, others.values, length, values);
  else blendValues(1, marks, chosen.values, others.values, length, values);
  release(marks);
  return nulls;
}
