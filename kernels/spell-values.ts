import { Column } from "./column";
import { digitCount, doublePower, LONG_DIGITS, nearestDouble, productError, wholePower } from "./digits";
import { intAt, isPresent, longAt, setInt } from "./memory";
import {
  COLON,
  DAYS_FROM_MARCH_OF_YEAR_0_TO_1970,
  LETTER_E,
  LETTER_T,
  LETTER_Z,
  MICROS_PER_SECOND,
  MINUS,
  POINT,
  SECONDS_PER_DAY,
  SPACE,
  Spelling,
  WORD_ALSE,
  WORD_FALS,
  WORD_TRUE,
  ZERO,
} from "./spelling";
import { readWide } from "./wide-decimals";

// Writes values as text, as lib/values/format.ts does. Each function writes at `out`, and gives where its text ends. It
// gives UNUSUAL for a value that is left to the caller, such as NaN or a date after the year 9999.

const UNUSUAL: usize = 0;

/** The two digits of each number below 100. */
const PAIRS = memory.data(200, 2);
for (let pair = 0; pair < 100; pair++) store<u16>(PAIRS + 2 * pair, ZERO + pair / 10 + ((ZERO + (pair % 10)) << 8));

function put(out: usize, byte: i32): usize {
  store<u8>(out, byte);
  return out + 1;
}

function putPair(out: usize, pair: u32): usize {
  store<u16>(out, load<u16>(PAIRS + 2 * pair));
  return out + 2;
}

/** Writes exactly `count` digits, with zeros in front if the value has fewer. */
function putDigits(out: usize, value: u64, count: i32): usize {
  let left = count;
  for (; left >= 2; left -= 2) {
    const rest = value / 100;
    putPair(out + left - 2, <u32>(value - 100 * rest));
    value = rest;
  }
  if (left == 1) put(out, ZERO + <i32>value);
  return out + count;
}

function putSign(out: usize, isNegative: bool): usize {
  put(out, MINUS);
  return out + <usize>isNegative;
}

/** Writes the digits with a point before the last `scale` of them, which may be up to 19. */
function putScaled(out: usize, digits: u64, scale: i32): usize {
  if (scale == 0) return putDigits(out, digits, digitCount(digits));
  const whole = digits / wholePower(scale);
  const point = putDigits(out, whole, digitCount(whole));
  return putDigits(put(point, POINT), digits - whole * wholePower(scale), scale);
}

function putDecimal(out: usize, unscaled: i64, scale: i32): usize {
  const digits = <u64>abs(unscaled);
  // In a file, a decimal below 0.000001 has an exponent.
  if (scale > 6 && (scale > LONG_DIGITS || digitCount(digits) - scale < -5)) return UNUSUAL;
  return putScaled(putSign(out, unscaled < 0), digits, scale);
}

function putWideDecimal(out: usize, at: usize, scale: i32): usize {
  const low = i64x2.extract_lane(readWide(at), 0);
  const high = i64x2.extract_lane(readWide(at), 1);
  return high == low >> 63 ? putDecimal(out, low, scale) : UNUSUAL;
}

/** Writes `digits` over ten to the `scale` as Java does: with a point, and an exponent outside 0.001 to 10,000,000. */
function putFraction(out: usize, digits: u64, scale: i32): usize {
  for (; digits % 10_000 == 0; scale -= 4) digits /= 10_000;
  for (; digits % 10 == 0; scale--) digits /= 10;
  const count = digitCount(digits);
  const exponent = count - 1 - scale;
  if (exponent >= -3 && exponent < 7)
    return scale > 0 ? putScaled(out, digits, scale) : putScaled(out, digits * wholePower(1 - scale), 1);
  const end = count > 1 ? putScaled(out, digits, count - 1) : putScaled(out, 10 * digits, 1);
  return putDecimal(put(end, LETTER_E), exponent, 0);
}

/** The power of ten of the first digit, for a size from 0.000001 up. It can be one off right beside such a power. */
function exponentOf(size: f64): i32 {
  return size >= 1 ? digitCount(<i64>size) - 1 : digitCount(<i64>(size * 1e6)) - 7;
}

/** The whole number that is nearest to `size` times ten to the `scale`, or 0 if two are about as near. */
function nearestDigits(size: f64, scale: i32): u64 {
  const product = size * doublePower(scale);
  const whole = floor(product);
  const rest = product - whole + productError(size, doublePower(scale));
  return abs(rest - nearest(rest)) > 0.499999 ? 0 : <i64>whole + <i64>nearest(rest);
}

const FRACTION_BITS: u64 = ((<u64>1) << 52) - 1;

/** Writes the fewest digits that are read back as this double, and of those the nearest. */
function putDouble(start: usize, value: f64): usize {
  const out = putSign(start, reinterpret<i64>(value) < 0);
  const size = abs(value);
  if (size == 0) return putScaled(out, 0, 1);
  if (!(size >= 1e-6 && size < 1e15)) return UNUSUAL;

  // No two numbers of 15 digits are read as the same double, so if one fits, it only has to lose its last zeros.
  const scale = 14 - exponentOf(size);
  const product = size * doublePower(scale);
  if (product < 1e14 || product >= 1e15) return UNUSUAL;
  if (nearest(product) / doublePower(scale) == size) return putFraction(out, <i64>nearest(product), scale);

  // The gaps on the two sides of a power of two differ, so there the nearest digits may fail where others fit.
  if ((reinterpret<u64>(size) & FRACTION_BITS) == 0) return UNUSUAL;
  for (let longer = scale + 1; longer <= scale + 2; longer++) {
    const digits = nearestDigits(size, longer);
    const readBack = nearestDouble(digits, -longer);
    if (readBack == size) return putFraction(out, digits, longer);
    if (digits == 0 || isNaN(readBack)) break;
  }
  return UNUSUAL;
}

function putFloat(start: usize, value: f32): usize {
  const out = putSign(start, reinterpret<i32>(value) < 0);
  const size = <f64>abs(value);
  if (size == 0) return putScaled(out, 0, 1);
  // In this range, a float times the powers of ten below is exact as a double.
  if (!(size >= 1e-4 && size < 1e9)) return UNUSUAL;
  const firstScale = -exponentOf(size);
  for (let scale = firstScale; scale < firstScale + 9; scale++) {
    const scaled = scale < 0 ? size / doublePower(-scale) : size * doublePower(scale);
    const digits = <u64>(<i64>floor(scaled + 0.5));
    if (<f32>nearestDouble(digits, -scale) == abs(value)) return putFraction(out, digits, scale);
  }
  return UNUSUAL;
}

// The days since 1970 of 0001-01-01 and of 9999-12-31.
const FIRST_DAY = -719_162;
const LAST_DAY = 2_932_896;
const DAYS_PER_400_YEARS: u32 = 146_097;
const DAYS_PER_4_YEARS: u32 = 1461;

function putDate(out: usize, days: i64): usize {
  if (days < FIRST_DAY || days > LAST_DAY) return UNUSUAL;
  // Counted in quarters of a day, all centuries are equally long, and so are all the years of one century.
  const quarters = 4 * <u32>(days + DAYS_FROM_MARCH_OF_YEAR_0_TO_1970) + 3;
  const quartersOfCentury = (quarters % DAYS_PER_400_YEARS) | 3;
  const daysSinceMarch = (quartersOfCentury % DAYS_PER_4_YEARS) / 4;
  const monthsSinceMarch = (5 * daysSinceMarch + 2) / 153;
  const isEarly = <u32>(monthsSinceMarch >= 10);
  const year = 100 * (quarters / DAYS_PER_400_YEARS) + quartersOfCentury / DAYS_PER_4_YEARS + isEarly;
  out = putPair(putPair(out, year / 100), year % 100);
  out = putPair(put(out, MINUS), monthsSinceMarch + 3 - 12 * isEarly);
  return putPair(put(out, MINUS), daysSinceMarch - (153 * monthsSinceMarch + 2) / 5 + 1);
}

/** A file has 2024-02-29T23:59:59.500, where a cast gives 2024-02-29 23:59:59.5. */
function putClockTime(start: usize, timestamp: i64, isForFile: bool): usize {
  const microsPerDay = SECONDS_PER_DAY * MICROS_PER_SECOND;
  const days = timestamp / microsPerDay - <i64>(timestamp % microsPerDay < 0);
  let out = putDate(start, days);
  if (out == UNUSUAL) return UNUSUAL;
  const microsOfDay = timestamp - days * microsPerDay;
  const seconds = <u32>(microsOfDay / MICROS_PER_SECOND);
  const micros = <u32>(microsOfDay % MICROS_PER_SECOND);
  out = putPair(put(out, isForFile ? LETTER_T : SPACE), seconds / 3600);
  out = putPair(put(out, COLON), (seconds / 60) % 60);
  out = putPair(put(out, COLON), seconds % 60);
  if (isForFile) return putDigits(put(out, POINT), micros / 1000, 3);
  if (micros == 0) return out;
  out = putDigits(put(out, POINT), micros, 6);
  while (<i32>load<u8>(out - 1) == ZERO) out--;
  return out;
}

function putBoolean(out: usize, isTrue: bool): usize {
  store<i32>(out + 1, WORD_ALSE);
  store<i32>(out, isTrue ? WORD_TRUE : WORD_FALS);
  return out + (isTrue ? 4 : 5);
}

function putValue(out: usize, spelling: Spelling, scale: i32, isForFile: bool, column: Column, row: i32): usize {
  const values = column.values;
  switch (spelling) {
    case Spelling.Boolean:
      return putBoolean(out, load<u8>(values + row) != 0);
    case Spelling.Int:
      return putDecimal(out, intAt(values, row), 0);
    case Spelling.Long:
    case Spelling.Decimal:
      return putDecimal(out, longAt(values, row), scale);
    case Spelling.WideDecimal:
      return putWideDecimal(out, column.startOf(column.entryOf(row)), scale);
    case Spelling.Float:
      return putFloat(out, reinterpret<f32>(intAt(values, row)));
    case Spelling.Double:
      return putDouble(out, reinterpret<f64>(longAt(values, row)));
    case Spelling.Date:
      return putDate(out, intAt(values, row));
    default: {
      const end = putClockTime(out, longAt(values, row), isForFile);
      return end != UNUSUAL && isForFile && spelling == Spelling.Timestamp ? put(end, LETTER_Z) : end;
    }
  }
}

/**
 * Writes each row's text as an entry of at most 26 bytes. Lists the rows that are left to the caller in `unusual`, and
 * gives their count. Those rows and the nulls get empty entries.
 */
export function spellValues(
  spelling: i32,
  scale: i32,
  isForFile: bool,
  column: Column,
  length: i32,
  offsets: usize,
  bytes: usize,
  unusual: usize,
): i32 {
  const validity = column.validity;
  let count = 0;
  let out = bytes;
  setInt(offsets, 0, 0);
  for (let row = 0; row < length; row++) {
    const end = isPresent(validity, row) ? putValue(out, spelling, scale, isForFile, column, row) : out;
    if (end == UNUSUAL) setInt(unusual, count++, row);
    else out = end;
    setInt(offsets, row + 1, <i32>(out - bytes));
  }
  return count;
}
