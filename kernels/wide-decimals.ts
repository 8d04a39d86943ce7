import { Column } from "./column";
import { canDivide, signedAt } from "./longs";
import { clearBit, intAt, isPresent, pickedAt, setLong } from "./memory";

// Decimals of more than 18 digits. Each is an entry of 16 bytes: a 128-bit integer with its most significant byte
// first, and its sign bit flipped. The type allows 38 digits, but nearly all values in use still fit a long.

/** Turns the 16 bytes of an entry into its low and its high long, or those two back into the entry. */
function reversed(bytes: v128): v128 {
  return i8x16.shuffle(bytes, bytes, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
}

/** The low long is in lane 0, and the high one in lane 1. */
export function readWide(at: usize): v128 {
  return v128.xor(reversed(v128.load(at)), i64x2(0, i64.MIN_VALUE));
}

export function writeWide(at: usize, low: u64, high: u64): void {
  v128.store(at, reversed(i64x2.replace_lane(i64x2.splat(low), 1, high ^ i64.MIN_VALUE)));
}

export function writeWideOffsets(length: i32, offsets: usize): void {
  let next = i32x4(0, 16, 32, 48);
  for (let row = 0; row <= length; row += 4) {
    v128.store(offsets + 4 * row, next);
    next = i32x4.add(next, i32x4.splat(64));
  }
}

/** Writes the decimals as longs, with 0 for a null. Gives whether they all fit. */
export function wideDecimalsToLongs(column: Column, length: i32, longs: usize): bool {
  const bytes = column.bytes;
  const offsets = column.values;
  const codes = column.codes;
  const validity = column.validity;
  let lostBits: i64 = 0;
  for (let row = 0; row < length; row++) {
    const value = isPresent(validity, row) ? readWide(bytes + intAt(offsets, pickedAt(codes, row))) : i64x2(0, 0);
    const low = i64x2.extract_lane(value, 0);
    lostBits |= i64x2.extract_lane(value, 1) ^ (low >> 63);
    setLong(longs, row, low);
  }
  return lostBits == 0;
}

export function longsToWideDecimals(longs: usize, length: i32, bytes: usize): void {
  for (let row = 0; row < length; row++) {
    const value = signedAt(longs, row);
    writeWide(bytes + 16 * row, value, value >> 63);
  }
}

/** Nine digits make a factor below 2^30, whose product with 32 bits fits a long. */
const DIGITS_AT_A_TIME = 9;

/** A divisor of 59 bits still leaves room to multiply the remainder by ten. */
const MOST_DIVISOR_BITS = 59;

/** A number whose high long is below this has at most 38 digits. */
const HIGH_LIMIT: u64 = 0x4b3b4ca85a86c47a;

const POWERS_OF_TEN = memory.data<u32>([1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000]);

/**
 * Writes the decimals without their last `digits` digits, as longs, with 0 for a null. Gives whether they all fit. It
 * is long division by a power of ten, on 32 bits at a time.
 */
export function truncateWideDecimals(column: Column, length: i32, digits: i32, longs: usize): bool {
  for (let row = 0; row < length; row++) {
    const value = column.has(row) ? readWide(column.startOf(column.entryOf(row))) : i64x2(0, 0);
    const isNegative = i64x2.extract_lane(value, 1) < 0;
    let low = <u64>i64x2.extract_lane(value, 0);
    let high = <u64>i64x2.extract_lane(value, 1);
    if (isNegative) {
      high = ~high + <u64>(low == 0);
      low = 0 - low;
    }
    for (let left = digits; left > 0; left -= DIGITS_AT_A_TIME) {
      const divisor = <u64>intAt(POWERS_OF_TEN, min(left, DIGITS_AT_A_TIME));
      if (high == 0) {
        low /= divisor;
        continue;
      }
      const middle = ((high % divisor) << 32) | (low >> 32);
      const lowest = ((middle % divisor) << 32) | (low & 0xffffffff);
      high /= divisor;
      low = ((middle / divisor) << 32) | (lowest / divisor);
    }
    if (high != 0 || <i64>low < 0) return false;
    setLong(longs, row, isNegative ? 0 - low : low);
  }
  return true;
}

/** Long division, a few digits at a time: writes `a * 10^shift / b`, rounded half up. Gives whether it could. */
function writeQuotient(at: usize, a: i64, b: i64, shift: i32): bool {
  const divisor = <u64>abs(b);
  const spareBits = <i32>clz(divisor) - 1;
  if (spareBits < 63 - MOST_DIVISOR_BITS) return false;
  // A digit takes less than 10/3 bits.
  const mostDigits = min(DIGITS_AT_A_TIME, (3 * spareBits) / 10);
  let low = <u64>abs(a) / divisor;
  let high: u64 = 0;
  let rest = <u64>abs(a) - low * divisor;
  for (let left = shift; left > 0; left -= mostDigits) {
    const factor = <u64>intAt(POWERS_OF_TEN, min(left, mostDigits));
    if (<f64>(high + 1) * <f64>factor > 0.99 * <f64>HIGH_LIMIT) return false;
    const digits = (rest * factor) / divisor;
    rest = rest * factor - digits * divisor;
    const lowest = (low & 0xffffffff) * factor + digits;
    const middle = (low >> 32) * factor + (lowest >> 32);
    low = (middle << 32) | (lowest & 0xffffffff);
    high = high * factor + (middle >> 32);
  }
  if (2 * rest >= divisor) {
    low++;
    high += <u64>(low == 0);
  }
  if ((a ^ b) < 0) writeWide(at, 0 - low, ~high + <u64>(low == 0));
  else writeWide(at, low, high);
  return true;
}

/** Writes each `left * 10^shift / right` as a wide decimal. Gives false if a divisor is zero, or a value too large. */
export function divideToWide(left: usize, right: usize, shift: i32, validity: usize, length: i32, bytes: usize): bool {
  for (let row = 0; row < length; row++) {
    const a = signedAt(left, row);
    const b = signedAt(right, row);
    if (!isPresent(validity, row)) writeWide(bytes + 16 * row, 0, 0);
    else if (!canDivide(a, b) || !writeQuotient(bytes + 16 * row, a, b, shift)) return false;
  }
  return true;
}

// An exact total is four longs. It is `low + middle * 2^64 + top * 2^96`, where only `low` has no sign. The middle and
// the top have far more bits than they need, so nothing is ever carried into the top. The fourth long is not zero once
// the group has had a value. lib/functions/aggregate/exact-totals.ts reads the same layout.

const TOTAL_BYTES = 32;
const MIDDLE = 8;
const TOP = 16;
const HAS_VALUE = 24;

function addToTotal(total: usize, low: u64, middle: i64): void {
  const sum = load<u64>(total) + low;
  store<u64>(total, sum);
  store<i64>(total, load<i64>(total, MIDDLE) + middle + <i64>(sum < low), MIDDLE);
  store<i64>(total, 1, HAS_VALUE);
}

export function addLongsToTotals(totals: usize, groups: usize, length: i32, longs: usize, validity: usize): void {
  for (let row = 0; row < length; row++) {
    const amount = signedAt(longs, row);
    if (isPresent(validity, row)) addToTotal(totals + TOTAL_BYTES * intAt(groups, row), amount, amount >> 63);
  }
}

export function addWideDecimalsToTotals(totals: usize, groups: usize, length: i32, column: Column): void {
  const bytes = column.bytes;
  const offsets = column.values;
  const codes = column.codes;
  const validity = column.validity;
  for (let row = 0; row < length; row++) {
    if (!isPresent(validity, row)) continue;
    const amount = readWide(bytes + intAt(offsets, pickedAt(codes, row)));
    const high = i64x2.extract_lane(amount, 1);
    const middle = <i64>(<i32>high);
    const total = totals + TOTAL_BYTES * intAt(groups, row);
    addToTotal(total, i64x2.extract_lane(amount, 0), middle);
    if (high != middle) store<i64>(total, load<i64>(total, TOP) + ((high - middle) >> 32), TOP);
  }
}

/**
 * Writes the totals as longs, with null for a group that has had no value. Gives the number of nulls, or -1 if a total
 * does not fit a long.
 */
export function readExactTotals(totals: usize, count: i32, longs: usize, validity: usize): i32 {
  memory.fill(validity, 0xff, (count + 7) >> 3);
  let nulls = 0;
  for (let group = 0; group < count; group++) {
    const total = totals + TOTAL_BYTES * group;
    const low = load<i64>(total);
    if (load<i64>(total, MIDDLE) != low >> 63 || load<i64>(total, TOP) != 0) return -1;
    setLong(longs, group, low);
    if (load<i64>(total, HAS_VALUE) != 0) continue;
    clearBit(validity, group);
    nulls++;
  }
  return nulls;
}
