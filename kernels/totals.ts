import { Column, Kind } from "./column";
import { advance, allocateFilled, clearBit, intAt, isPresent, longAt, release, setInt, setLong } from "./memory";

// Sums and counts for a hash aggregate. Each group's total is a double. A total starts as -0.0, which no sum of `value
// + 0.0` can give, so a group that has had only nulls can be told from one whose sum is 0.

const UNTOUCHED: u64 = 0x8000000000000000;
const FEW_GROUPS = 512;
const LANES = 4;

function addTo(totals: usize, group: i32, amount: f64): void {
  store<f64>(totals + 8 * group, load<f64>(totals + 8 * group) + amount);
}

function addRow(totals: usize, groups: usize, amounts: usize, row: i32): void {
  addTo(totals, intAt(groups, row), load<f64>(amounts + 8 * row) + 0.0);
}

/** The total stays in a register, so that a row does not wait for the one before to be stored. */
function addToOnlyGroup(total: usize, length: i32, amounts: usize, validity: usize): void {
  let sum = load<f64>(total);
  for (let row = 0; row < length; row++) if (isPresent(validity, row)) sum += load<f64>(amounts + 8 * row) + 0.0;
  store<f64>(total, sum);
}

export function clearTotals(totals: usize, count: i32): void {
  for (let group = 0; group < count; group += 2) v128.store(totals + 8 * group, i64x2.splat(UNTOUCHED));
}

/** Writes the numbers of a column as doubles. */
export function toDoubles(column: Column, length: i32, doubles: usize): void {
  const kind = column.kind;
  const values = column.values;
  for (let row = 0; kind == Kind.Int && row < length; row += 2)
    v128.store(doubles + 8 * row, f64x2.convert_low_i32x4_s(v128.load(values + 4 * row)));
  for (let row = 0; kind == Kind.Long && row < length; row++)
    store<f64>(doubles + 8 * row, <f64>(<i64>longAt(values, row)));
  for (let row = 0; kind == Kind.Float && row < length; row++)
    store<f64>(doubles + 8 * row, load<f32>(values + 4 * row));
  for (let row = 0; kind == Kind.Byte && row < length; row++) store<f64>(doubles + 8 * row, load<u8>(values + row));
}

/** The sum of the doubles' absolute values. */
export function magnitudeOf(doubles: usize, length: i32): f64 {
  let sums = f64x2.splat(0);
  for (let row = 0; row + 1 < length; row += 2) sums = f64x2.add(sums, f64x2.abs(v128.load(doubles + 8 * row)));
  const last = length & 1 ? abs(load<f64>(doubles + 8 * (length - 1))) : 0;
  return f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1) + last;
}

/**
 * Adds each row's amount to its group's total. Rows are added in order, as in Spark, since another order could change
 * the last digits.
 */
export function addToGroups(
  totals: usize,
  groupCount: i32,
  groups: usize,
  length: i32,
  amounts: usize,
  validity: usize,
): void {
  if (groupCount == 1) return addToOnlyGroup(totals, length, amounts, validity);
  let row = 0;
  for (; validity == 0 && row + 4 <= length; row += 4) {
    addRow(totals, groups, amounts, row);
    addRow(totals, groups, amounts, row + 1);
    addRow(totals, groups, amounts, row + 2);
    addRow(totals, groups, amounts, row + 3);
  }
  for (; row < length; row++) if (isPresent(validity, row)) addRow(totals, groups, amounts, row);
}

export function countInGroups(totals: usize, groupCount: i32, groups: usize, length: i32, validity: usize): void {
  if (groupCount == 1 && validity == 0) return addTo(totals, 0, length);
  if (groupCount > FEW_GROUPS) {
    for (let row = 0; row < length; row++) if (isPresent(validity, row)) addTo(totals, intAt(groups, row), 1);
    return;
  }
  // Rows take turns among several counters, or each would wait for the one before.
  const counts = allocateFilled(4 * LANES * groupCount, 0);
  let row = 0;
  for (; validity == 0 && row + LANES <= length; row += LANES) {
    advance(counts, LANES * intAt(groups, row));
    advance(counts, LANES * intAt(groups, row + 1) + 1);
    advance(counts, LANES * intAt(groups, row + 2) + 2);
    advance(counts, LANES * intAt(groups, row + 3) + 3);
  }
  for (; row < length; row++) {
    const counter = LANES * intAt(groups, row) + (row & (LANES - 1));
    setInt(counts, counter, intAt(counts, counter) + <i32>isPresent(validity, row));
  }
  for (let counter = 0; counter < LANES * groupCount; counter++) addTo(totals, counter / LANES, intAt(counts, counter));
  release(counts);
}

/** Writes the totals as doubles or longs, with null for a group that has had no value. Gives the number of nulls. */
export function readTotals(totals: usize, count: i32, asLongs: bool, values: usize, validity: usize): i32 {
  memory.fill(validity, 0xff, (count + 7) >> 3);
  let untouched = 0;
  for (let group = 0; group < count; group++) {
    const total = load<f64>(totals + 8 * group);
    setLong(values, group, asLongs ? <i64>total : reinterpret<i64>(total + 0.0));
    if (longAt(totals, group) != UNTOUCHED) continue;
    clearBit(validity, group);
    untouched++;
  }
  return untouched;
}
