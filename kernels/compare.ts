import { bitsAt, Column, comparePresent, Kind } from "./column";
import { isSameText } from "./string-table";

// Comparisons and logic, which give one byte for each row: 1 for true, and 0 for false.
//
// Two values are in one of three orders. `wanted` has a bit for each order that makes the test true, so `<=` is
// LESS | EQUAL. lib/operators/vectorized/comparisons.ts uses the same numbers.

const LESS = 1;
const EQUAL = 2;
const GREATER = 4;

// Each of these has all bits set in the lanes where it holds. In SQL, NaN equals itself and is above all other numbers.

function isLess(kind: Kind, a: v128, b: v128): v128 {
  if (kind == Kind.Long) return i64x2.lt_s(a, b);
  return v128.andnot(f64x2.eq(a, a), f64x2.ge(a, b));
}

function isEqual(kind: Kind, a: v128, b: v128): v128 {
  if (kind == Kind.Long) return i64x2.eq(a, b);
  return v128.or(f64x2.eq(a, b), v128.and(f64x2.ne(a, a), f64x2.ne(b, b)));
}

/** Joins the masks of two pairs of 64-bit lanes into one of four 32-bit lanes. */
function packed(first: v128, second: v128): v128 {
  return i32x4.shuffle(first, second, 0, 2, 4, 6);
}

/** Compares four rows at a time. */
function compareAs(kind: Kind, lefts: usize, rights: usize, wanted: i32, length: i32, results: usize): void {
  const ifLess = i32x4.splat(<i32>((wanted & LESS) != 0));
  const ifEqual = i32x4.splat(<i32>((wanted & EQUAL) != 0));
  const ifGreater = i32x4.splat(<i32>((wanted & GREATER) != 0));
  for (let row = 0; row < length; row += 4) {
    let less: v128;
    let equal: v128;
    if (kind == Kind.Int) {
      const a = v128.load(lefts + 4 * row);
      const b = v128.load(rights + 4 * row);
      less = i32x4.lt_s(a, b);
      equal = i32x4.eq(a, b);
    } else {
      const a = v128.load(lefts + 8 * row);
      const b = v128.load(rights + 8 * row);
      const nextA = v128.load(lefts + 8 * row, 16);
      const nextB = v128.load(rights + 8 * row, 16);
      less = packed(isLess(kind, a, b), isLess(kind, nextA, nextB));
      equal = packed(isEqual(kind, a, b), isEqual(kind, nextA, nextB));
    }
    const four = v128.bitselect(ifLess, v128.bitselect(ifEqual, ifGreater, equal), less);
    const shorts = i16x8.narrow_i32x4_s(four, four);
    v128.store32_lane(results + row, i8x16.narrow_i16x8_s(shorts, shorts), 0);
  }
}

/** Compares two columns of ints, longs or doubles. Each kind gets a loop of its own, once the build has inlined them. */
export function compareNumbers(left: Column, right: Column, wanted: i32, length: i32, results: usize): void {
  if (left.kind == Kind.Int) compareAs(Kind.Int, left.values, right.values, wanted, length, results);
  else if (left.kind == Kind.Long) compareAs(Kind.Long, left.values, right.values, wanted, length, results);
  else compareAs(Kind.Double, left.values, right.values, wanted, length, results);
}

/** Has all bits set in a lane for each of four ints or longs that lies outside the limits. */
function fourOutside(kind: Kind, at: usize, least: v128, greatest: v128): v128 {
  const first = v128.load(at);
  if (kind == Kind.Int) return v128.or(i32x4.lt_s(first, least), i32x4.gt_s(first, greatest));
  const second = v128.load(at, 16);
  return packed(
    v128.or(i64x2.lt_s(first, least), i64x2.gt_s(first, greatest)),
    v128.or(i64x2.lt_s(second, least), i64x2.gt_s(second, greatest)),
  );
}

function eightOutside(kind: Kind, at: usize, least: v128, greatest: v128): v128 {
  const next = at + (kind == Kind.Int ? 16 : 32);
  return i16x8.narrow_i32x4_s(fourOutside(kind, at, least, greatest), fourOutside(kind, next, least, greatest));
}

/** Tests 16 rows at a time, and gives the first row that it has left. */
function testWholeRuns(kind: Kind, values: usize, least: v128, greatest: v128, length: i32, results: usize): i32 {
  const width = kind == Kind.Byte ? 1 : kind == Kind.Int ? 4 : 8;
  let row = 0;
  for (; row + 16 <= length; row += 16) {
    const at = values + width * row;
    const isOutside =
      kind == Kind.Byte
        ? v128.or(i8x16.lt_s(v128.load(at), least), i8x16.gt_s(v128.load(at), greatest))
        : i8x16.narrow_i16x8_s(
            eightOutside(kind, at, least, greatest),
            eightOutside(kind, at + 8 * width, least, greatest),
          );
    v128.store(results + row, v128.andnot(i8x16.splat(1), isOutside));
  }
  return row;
}

/** Tests whether each boolean, int or long lies from `least` to `greatest`. Both limits must fit the column's kind. */
export function testRange(column: Column, least: i64, greatest: i64, length: i32, results: usize): void {
  const kind = column.kind;
  const values = column.values;
  let row = 0;
  if (kind == Kind.Long)
    row = testWholeRuns(Kind.Long, values, i64x2.splat(least), i64x2.splat(greatest), length, results);
  else if (kind == Kind.Int)
    row = testWholeRuns(Kind.Int, values, i32x4.splat(<i32>least), i32x4.splat(<i32>greatest), length, results);
  else row = testWholeRuns(Kind.Byte, values, i8x16.splat(<i8>least), i8x16.splat(<i8>greatest), length, results);
  for (; row < length; row++) {
    const value = bitsAt(kind, values, row);
    store<u8>(results + row, value >= least && value <= greatest);
  }
}

/** Compares two text columns by their bytes. A row that is null on either side may get any result. */
export function compareTexts(left: Column, right: Column, wanted: i32, length: i32, results: usize): void {
  for (let row = 0; row < length; row++) {
    let isTrue = false;
    if (wanted == EQUAL) {
      const a = left.entryOf(row);
      const b = right.entryOf(row);
      const size = left.sizeOf(a);
      isTrue = size == right.sizeOf(b) && isSameText(left.startOf(a), right.startOf(b), size);
    } else {
      // The order is -1, 0 or 1, which picks the bit of LESS, EQUAL or GREATER.
      isTrue = ((wanted >> (comparePresent(left, row, right, row) + 1)) & 1) != 0;
    }
    store<u8>(results + row, isTrue);
  }
}

/** The AND of two runs of bytes, or with `isOr` their OR. It serves both booleans and validity bitmaps. */
export function combineBytes(left: usize, right: usize, isOr: bool, size: i32, results: usize): void {
  for (let at = 0; at < size; at += 16) {
    const a = v128.load(left + at);
    const b = v128.load(right + at);
    v128.store(results + at, isOr ? v128.or(a, b) : v128.and(a, b));
  }
}

export function negateBooleans(booleans: usize, length: i32, results: usize): void {
  for (let at = 0; at < length; at += 16) v128.store(results + at, v128.xor(v128.load(booleans + at), i8x16.splat(1)));
}
