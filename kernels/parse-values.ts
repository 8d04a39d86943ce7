import { LONG_DIGITS, nearestDouble, wholePower } from "./digits";
import { intAt, setInt, setLong } from "./memory";
import { ABSENT } from "./spans";
import {
  byteAt,
  COLON,
  DAYS_FROM_MARCH_OF_YEAR_0_TO_1970,
  isDigit,
  LETTER_E,
  LETTER_T,
  LETTER_Z,
  LOWER_CASE,
  MICROS_PER_SECOND,
  MINUS,
  PLUS,
  POINT,
  QUOTE,
  SECONDS_PER_DAY,
  SPACE,
  Spelling,
  WORD_ALSE,
  WORD_FALS,
  WORD_TRUE,
  ZERO,
} from "./spelling";
import { writeWide } from "./wide-decimals";

// Reads values that are spelled in the usual way, on which CSV, JSON and casts all agree: 12, -0.5, 1.5E9, true,
// 2024-02-29 and 2024-02-29T23:59:59.5Z. Any other text, right or wrong, is left to the parsers of lib/values/.

/** Each parser gives a value's bits as a long, or this. The one long that has these bits is left to the caller too. */
const UNUSUAL: i64 = i64.MIN_VALUE;

/** One more digit after this many might not fit in 64 bits. */
const FULL_DIGITS: u64 = 1_000_000_000_000_000_000;

// A function has one result, so the two that read a number leave its parts here, for `asWhole` and its like.
let numberDigits: u64 = 0;
let numberDecimals = 0;

/** The number that 16 digits spell. Each step joins neighbours, into pairs, then fours, then eights. */
function joinDigits(digits: v128): u64 {
  const pairs = i16x8.shr_u(i16x8.mul(digits, i16x8.splat(10 * 256 + 1)), 8);
  const fours = i32x4.dot_i16x8_s(pairs, i16x8(100, 1, 100, 1, 100, 1, 100, 1));
  const eights = i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(fours, fours), i16x8(10_000, 1, 10_000, 1, 0, 0, 0, 0));
  return <u64>i32x4.extract_lane(eights, 0) * 100_000_000 + <u64>i32x4.extract_lane(eights, 1);
}

/**
 * Reads a whole text of up to 16 digits, or of 15 with a point among them, and says whether the text is one. A loop
 * over the digits would be slower, since a processor cannot predict where it ends.
 */
function readShortNumber(first: usize, end: usize): bool {
  const size = <i32>(end - first);
  if (<u32>(size - 1) >= 16) return false;
  const digits = i8x16.sub(v128.load(first), i8x16.splat(<i8>ZERO));
  const others = i8x16.bitmask(i8x16.gt_u(digits, i8x16.splat(9))) & ((1 << size) - 1);
  const point = ctz(others | (1 << size));
  if (others != 0 && (others != 1 << point || byteAt(first + point) != POINT || point == 0 || point == size - 1))
    return false;
  const count = size - <i32>(others != 0);
  // The digits move to the last lanes, past the point. A negative position gives a zero.
  const lanes = i8x16(-16, -15, -14, -13, -12, -11, -10, -9, -8, -7, -6, -5, -4, -3, -2, -1);
  const positions = i8x16.add(lanes, i8x16.splat(<i8>count));
  numberDigits = joinDigits(i8x16.swizzle(digits, i8x16.sub(positions, i8x16.ge_s(positions, i8x16.splat(<i8>point)))));
  numberDecimals = count - point;
  return true;
}

/** Reads digits with an optional point among them. Gives where they stop, or 0 if they are unusual. */
function readNumber(first: usize, end: usize): usize {
  let digits: u64 = 0;
  let point: usize = 0;
  let at = first;
  for (; at < end; at++) {
    const byte = byteAt(at);
    if (isDigit(byte)) {
      if (digits >= FULL_DIGITS) return 0;
      digits = 10 * digits + <u64>(byte - ZERO);
    } else if (byte == POINT && point == 0) point = at;
    else break;
  }
  if (at == first || point == first || point + 1 == at) return 0;
  numberDigits = digits;
  numberDecimals = point == 0 ? 0 : <i32>(at - point - 1);
  return at;
}

function withSign(start: usize, size: u64): i64 {
  return select<i64>(-(<i64>size), <i64>size, byteAt(start) == MINUS);
}

function isDecimal(spelling: Spelling): bool {
  return spelling == Spelling.Decimal || spelling == Spelling.WideDecimal;
}

function asWhole(at: usize, bits: i32): i64 {
  if (numberDecimals > 0 || numberDigits >> (bits - 1) != 0) return UNUSUAL;
  return withSign(at, numberDigits);
}

/** Gives the unscaled value, rounded half up, if it fits both the type and a long. */
function asDecimal(at: usize, precision: i32, scale: i32): i64 {
  const mostDigits = min(precision, LONG_DIGITS);
  const missing = scale - numberDecimals;
  if (missing > mostDigits || missing < -LONG_DIGITS) return UNUSUAL;
  if (missing >= 0)
    return numberDigits < wholePower(mostDigits - missing) ? withSign(at, numberDigits * wholePower(missing)) : UNUSUAL;
  const divisor = wholePower(-missing);
  const rounded = (numberDigits + divisor / 2) / divisor;
  return rounded < wholePower(mostDigits) ? withSign(at, rounded) : UNUSUAL;
}

/** The number that `count` digits spell, or -1 if any of them is no digit. */
function digitsAt(at: usize, count: i32): i32 {
  let value = 0;
  for (let index = 0; index < count; index++) {
    if (!isDigit(byteAt(at + index))) return -1;
    value = 10 * value + byteAt(at + index) - ZERO;
  }
  return value;
}

/** Any exponent starts `at` the end of the digits. Gives NaN for text that is unusual. */
function asDouble(start: usize, at: usize, end: usize): f64 {
  let exponent = 0;
  if (at != end) {
    if ((byteAt(at) | LOWER_CASE) != (LETTER_E | LOWER_CASE)) return NaN;
    const sign = byteAt(at + 1);
    at += sign == MINUS || sign == PLUS ? 2 : 1;
    if (at >= end || end - at > 3) return NaN;
    exponent = digitsAt(at, <i32>(end - at));
    if (exponent < 0) return NaN;
    if (sign == MINUS) exponent = -exponent;
  }
  const size = nearestDouble(numberDigits, exponent - numberDecimals);
  if (byteAt(start) != MINUS) return size;
  // CSV and JSON disagree on the sign of -0.
  return size == 0 ? NaN : -size;
}

function parseBoolean(at: usize, end: usize): i64 {
  if (end - at == 4 && load<i32>(at) == WORD_TRUE) return 1;
  return end - at == 5 && load<i32>(at) == WORD_FALS && load<i32>(at + 1) == WORD_ALSE ? 0 : UNUSUAL;
}

/** The number that two digits spell, or a number over 9,999 if they are not digits. */
function pairAt(at: usize): u32 {
  const areDigits = (<i32>isDigit(byteAt(at))) & (<i32>isDigit(byteAt(at + 1)));
  return select<u32>(10 * (byteAt(at) - ZERO) + byteAt(at + 1) - ZERO, 10_000, areDigits);
}

function daysInMonth(year: u32, month: u32): u32 {
  if (month != 2) return 30 + ((month + (month >> 3)) & 1);
  return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) ? 29 : 28;
}

const DATE_SIZE: usize = 10;
const TIME_SIZE: usize = 8;

/** Reads the ten bytes of yyyy-MM-dd as days since 1970. */
function dateAt(at: usize): i64 {
  const year = 100 * pairAt(at) + pairAt(at + 2);
  const month = pairAt(at + 5);
  const day = pairAt(at + 8);
  if (byteAt(at + 4) != MINUS || byteAt(at + 7) != MINUS || year - 1 >= 9999 || month - 1 >= 12) return UNUSUAL;
  if (day - 1 >= 28 && day - 1 >= daysInMonth(year, month)) return UNUSUAL;
  const isEarly = <u32>(month <= 2);
  const years = year - isEarly;
  const monthsSinceMarch = month + 12 * isEarly - 3;
  const days = 365 * years + years / 4 - years / 100 + years / 400 + (153 * monthsSinceMarch + 2) / 5 + day - 1;
  return <i64>days - DAYS_FROM_MARCH_OF_YEAR_0_TO_1970;
}

/** Reads HH:mm as minutes, or gives -1. */
function minutesAt(at: usize, mostHours: u32): i32 {
  const hours = pairAt(at);
  const minutes = pairAt(at + 3);
  return byteAt(at + 2) == COLON && hours <= mostHours && minutes < 60 ? 60 * hours + minutes : -1;
}

/** Reads Z or an offset such as +05:30, as the seconds by which it is ahead of UTC. */
function parseOffset(at: usize, end: usize): i64 {
  const first = byteAt(at);
  if (end - at == 1 && first == LETTER_Z) return 0;
  const minutes = end - at == 6 && (first == PLUS || first == MINUS) ? minutesAt(at + 1, 17) : -1;
  return minutes < 0 ? UNUSUAL : withSign(at, 60 * minutes);
}

/** A time that names no zone is read in UTC. */
function parseTimestamp(start: usize, end: usize, allowsZone: bool): i64 {
  const days = end - start >= DATE_SIZE ? dateAt(start) : UNUSUAL;
  if (days == UNUSUAL) return UNUSUAL;
  let at = start + DATE_SIZE;
  if (at == end) return days * SECONDS_PER_DAY * MICROS_PER_SECOND;

  if (end - at <= TIME_SIZE || (byteAt(at) != LETTER_T && byteAt(at) != SPACE)) return UNUSUAL;
  const minutes = minutesAt(at + 1, 23);
  const second = pairAt(at + 7);
  if (minutes < 0 || byteAt(at + 6) != COLON || second >= 60) return UNUSUAL;
  at += 1 + TIME_SIZE;

  let micros = 0;
  if (at < end && byteAt(at) == POINT) {
    at++;
    // Digits after the sixth are worth nothing, so they are cut off.
    for (let worth = 100_000; at < end && isDigit(byteAt(at)); at++) {
      micros += worth * (byteAt(at) - ZERO);
      worth /= 10;
    }
  }
  const offset = at == end ? 0 : allowsZone ? parseOffset(at, end) : UNUSUAL;
  if (offset == UNUSUAL) return UNUSUAL;
  return (days * SECONDS_PER_DAY + <i64>(60 * minutes) + <i64>second - offset) * MICROS_PER_SECOND + <i64>micros;
}

function parseNumber(spelling: Spelling, precision: i32, scale: i32, at: usize, end: usize): i64 {
  const first = at + <usize>(byteAt(at) == MINUS);
  const stop = readShortNumber(first, end) ? end : readNumber(first, end);
  if (spelling == Spelling.Float || spelling == Spelling.Double) {
    const value = stop == 0 ? NaN : asDouble(at, stop, end);
    if (isNaN(value)) return UNUSUAL;
    return spelling == Spelling.Float ? <i64>reinterpret<i32>(<f32>value) : reinterpret<i64>(value);
  }
  if (stop != end) return UNUSUAL;
  return isDecimal(spelling) ? asDecimal(at, precision, scale) : asWhole(at, precision);
}

function parseValue(spelling: Spelling, precision: i32, scale: i32, isJson: bool, at: usize, end: usize): i64 {
  if (isJson) {
    // JSON has dates and timestamps in quotes, and may have decimals in them.
    const isQuoted = byteAt(at) == QUOTE;
    if (isQuoted != spelling >= Spelling.Date && !isDecimal(spelling)) return UNUSUAL;
    at += <usize>isQuoted;
    end -= <usize>isQuoted;
  }
  if (at == end) return UNUSUAL;
  if (spelling == Spelling.Boolean) return parseBoolean(at, end);
  if (spelling < Spelling.Date) return parseNumber(spelling, precision, scale, at, end);
  if (spelling == Spelling.Date) return end - at == DATE_SIZE ? dateAt(at) : UNUSUAL;
  return parseTimestamp(at, end, spelling == Spelling.Timestamp);
}

/**
 * Reads a value from each span into `values`, which are `width` bytes each. The `precision` of a whole number is its
 * bits. Lists the rows whose text is unusual in `unusual`, and gives their count. Those rows and the nulls get zeros.
 */
export function parseSpans(
  spelling: i32,
  precision: i32,
  scale: i32,
  isJson: bool,
  text: usize,
  starts: usize,
  ends: usize,
  length: i32,
  width: i32,
  values: usize,
  unusual: usize,
): i32 {
  let count = 0;
  for (let row = 0; row < length; row++) {
    const start = intAt(starts, row);
    let value =
      start == ABSENT ? 0 : parseValue(spelling, precision, scale, isJson, text + start, text + intAt(ends, row));
    if (value == UNUSUAL) {
      setInt(unusual, count++, row);
      value = 0;
    }
    if (width == 8) setLong(values, row, value);
    else if (width == 4) setInt(values, row, <i32>value);
    else if (width == 1) store<u8>(values + row, <u8>value);
    else writeWide(values + 16 * row, value, value >> 63);
  }
  return count;
}
