import { ABSENT } from "./spans";
import {
  byteAt,
  COLON,
  isDigit,
  LETTER_E,
  LOWER_CASE,
  MINUS,
  PLUS,
  POINT,
  QUOTE,
  SPACE,
  WORD_ALSE,
  WORD_NULL,
  WORD_TRUE,
  ZERO,
} from "./spelling";

// Steps over strict JSON, and checks it on the way. Each function takes the address where something starts, and gives
// the address after it, or UNUSUAL. What Spark allows beyond strict JSON, such as single quotes, NaN and comments,
// counts as unusual here, and is left to lib/values/json/parse.ts together with everything that is malformed.

export const UNUSUAL: usize = 0;

// lib/sources/json/kernel-reader.ts has the same two limits.
export const DEEPEST_NESTING = 64;
const LONGEST_NUMBER: usize = 100;

export const COMMA = 44;
export const OPEN_BRACKET = 91;
export const OPEN_BRACE = 123;
/** Each closing mark has the code of its opening mark plus this. */
export const TO_CLOSING = 2;
export const BACKSLASH = 92;
const LETTER_F = 102;
const LETTER_U = 117;

/** The byte at an address, or 0 past the end. */
export function peek(at: usize, end: usize): i32 {
  return at < end ? byteAt(at) : 0;
}

/** A bit for each of tab, LF, CR and space. */
const SPACES: u64 = 0x100002600;

export function skipSpaces(at: usize, end: usize): usize {
  while (byteAt(at) <= SPACE && at < end && ((SPACES >> byteAt(at)) & 1) != 0) at++;
  return at;
}

/** The number that four hex digits spell, or -1. */
function hexAt(at: usize): i32 {
  let value = 0;
  for (let index = 0; index < 4; index++) {
    const byte = byteAt(at + index);
    const letter = (byte | LOWER_CASE) - 97;
    if (!isDigit(byte) && <u32>letter >= 6) return -1;
    value = 16 * value + (isDigit(byte) ? byte - ZERO : 10 + letter);
  }
  return value;
}

/** The character that a backslash and one letter stand for, or -1. */
function escapedBy(letter: i32): i32 {
  switch (letter) {
    case QUOTE:
    case BACKSLASH:
    case 47: // slash
      return letter;
    case 98: // b
      return 8;
    case 116: // t
      return 9;
    case 110: // n
      return 10;
    case LETTER_F:
      return 12;
    case 114: // r
      return 13;
    default:
      return -1;
  }
}

/** The first quote, backslash or control character from `at` on. If there is none, the result is `end` or beyond. */
export function nextMark(at: usize, end: usize): usize {
  for (; at < end; at += 16) {
    const bytes = v128.load(at);
    const marks = v128.or(i8x16.eq(bytes, i8x16.splat(<i8>QUOTE)), i8x16.eq(bytes, i8x16.splat(<i8>BACKSLASH)));
    const found = i8x16.bitmask(v128.or(marks, i8x16.lt_u(bytes, i8x16.splat(<i8>SPACE))));
    if (found != 0) return at + ctz(found);
  }
  return at;
}

/** Steps over the rest of a string, from its first mark that is not a quote. */
function skipEscapes(at: usize, end: usize): usize {
  while (peek(at, end) == BACKSLASH) {
    const isHex = byteAt(at + 1) == LETTER_U;
    if ((isHex ? hexAt(at + 2) : escapedBy(byteAt(at + 1))) < 0) return UNUSUAL;
    at = nextMark(at + (isHex ? 6 : 2), end);
  }
  return peek(at, end) == QUOTE ? at + 1 : UNUSUAL;
}

function skipString(opening: usize, end: usize): usize {
  const mark = nextMark(opening + 1, end);
  return peek(mark, end) == QUOTE ? mark + 1 : skipEscapes(mark, end);
}

/** Steps over one or more digits. */
export function skipDigits(start: usize, end: usize): usize {
  for (let at = start; at < end; at += 16) {
    const offsets = i8x16.sub(v128.load(at), i8x16.splat(<i8>ZERO));
    const others = i8x16.bitmask(i8x16.gt_u(offsets, i8x16.splat(9)));
    if (others == 0) continue;
    const stop = min(at + ctz(others), end);
    return stop == start ? UNUSUAL : stop;
  }
  return start < end ? end : UNUSUAL;
}

function skipNumber(start: usize, end: usize): usize {
  const first = start + <usize>(byteAt(start) == MINUS);
  let at = skipDigits(first, end);
  if (at == UNUSUAL || (byteAt(first) == ZERO && at > first + 1)) return UNUSUAL;
  if (peek(at, end) == POINT) at = skipDigits(at + 1, end);
  if (at != UNUSUAL && (peek(at, end) | LOWER_CASE) == (LETTER_E | LOWER_CASE)) {
    const sign = peek(at + 1, end);
    at = skipDigits(at + (sign == PLUS || sign == MINUS ? 2 : 1), end);
  }
  return at - start > LONGEST_NUMBER ? UNUSUAL : at;
}

function skipWord(at: usize, end: usize): usize {
  const word = load<i32>(at);
  if (word == WORD_NULL || word == WORD_TRUE) return at + 4 <= end ? at + 4 : UNUSUAL;
  return byteAt(at) == LETTER_F && load<i32>(at + 1) == WORD_ALSE && at + 5 <= end ? at + 5 : UNUSUAL;
}

/** Steps over a member's name. */
export function skipName(at: usize, end: usize): usize {
  return peek(at, end) == QUOTE ? skipString(at, end) : UNUSUAL;
}

/** Steps from the end of a member's name to the start of its value. */
export function skipColon(nameEnd: usize, end: usize): usize {
  if (nameEnd == UNUSUAL) return UNUSUAL;
  // Most files have no spaces. Whatever reads the value checks that it starts before the end.
  if (byteAt(nameEnd) == COLON && byteAt(nameEnd + 1) > SPACE) return nameEnd + 1;
  const colon = skipSpaces(nameEnd, end);
  return peek(colon, end) == COLON ? skipSpaces(colon + 1, end) : UNUSUAL;
}

/**
 * Steps from the end of a member or an item to the start of the next one, or else to the `closing` mark. A comma with
 * nothing after it is unusual.
 */
export function skipComma(valueEnd: usize, end: usize, closing: i32): usize {
  if (valueEnd == UNUSUAL) return UNUSUAL;
  if (byteAt(valueEnd) == COMMA && byteAt(valueEnd + 1) == QUOTE) return valueEnd + 1;
  const comma = skipSpaces(valueEnd, end);
  if (peek(comma, end) != COMMA) return peek(comma, end) == closing ? comma : UNUSUAL;
  const next = skipSpaces(comma + 1, end);
  return peek(next, end) == closing ? UNUSUAL : next;
}

function skipNested(opening: usize, end: usize, depth: i32): usize {
  if (depth >= DEEPEST_NESTING) return UNUSUAL;
  const isObject = byteAt(opening) == OPEN_BRACE;
  const closing = byteAt(opening) + TO_CLOSING;
  let at = skipSpaces(opening + 1, end);
  while (peek(at, end) != closing) {
    if (isObject) at = skipColon(skipName(at, end), end);
    at = skipComma(skipValue(at, end, depth + 1), end, closing);
    if (at == UNUSUAL) return UNUSUAL;
  }
  return at + 1;
}

/**
 * Steps over a string with no escapes, or a short number with no exponent, and gives UNUSUAL for any other value.
 * Unlike `skipValue`, this is small enough to be inlined.
 */
export function skipPlainValue(at: usize, end: usize): usize {
  if (byteAt(at) == QUOTE) {
    const mark = nextMark(at + 1, end);
    return peek(mark, end) == QUOTE ? mark + 1 : UNUSUAL;
  }
  const first = at + <usize>(byteAt(at) == MINUS);
  const bytes = v128.load(first);
  const others = i8x16.bitmask(i8x16.gt_u(i8x16.sub(bytes, i8x16.splat(<i8>ZERO)), i8x16.splat(9))) | 0x30000;
  const whole = ctz(others);
  const size = select<i32>(ctz(others & (others - 1)), whole, byteAt(first + whole) == POINT);
  const isPadded = (<i32>(byteAt(first) == ZERO)) & (<i32>(whole > 1));
  if (whole == 0 || size == whole + 1 || size >= 16 || isPadded || first + size >= end) return UNUSUAL;
  return (byteAt(first + size) | LOWER_CASE) == (LETTER_E | LOWER_CASE) ? UNUSUAL : first + size;
}

/** The `depth` is the number of arrays and objects around the value. */
export function skipValue(at: usize, end: usize, depth: i32): usize {
  if (at == UNUSUAL) return UNUSUAL;
  const first = peek(at, end);
  if (first == QUOTE) return skipString(at, end);
  if (isDigit(first) || first == MINUS) return skipNumber(at, end);
  return first == OPEN_BRACE || first == OPEN_BRACKET ? skipNested(at, end, depth) : skipWord(at, end);
}

/** Where a value's span starts in the text, or ABSENT if the value is null. */
export function spanStart(text: usize, value: usize): i32 {
  return load<i32>(value) == WORD_NULL ? ABSENT : <i32>(value - text);
}

function putUtf8(out: usize, code: i32): usize {
  if (code < 0x80) {
    store<u8>(out, code);
    return out + 1;
  }
  const following = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  store<u8>(out, (0xff80 >> following) | (code >> (6 * following)));
  for (let index = 1; index <= following; index++)
    store<u8>(out + index, 0x80 | ((code >> (6 * (following - index))) & 0x3f));
  return out + 1 + following;
}

const HIGH_SURROGATE = 0xd800;
const LOW_SURROGATE = 0xdc00;
const QUESTION_MARK = 63;

/** Copies what lies between the quotes of a string that has been checked, without its escapes. Gives the copy's end. */
export function copyUnescaped(out: usize, at: usize, end: usize): usize {
  while (at < end) {
    v128.store(out, v128.load(at));
    const backslashes = i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(<i8>BACKSLASH)));
    const plain = min(<usize>ctz(backslashes | 0x10000), end - at);
    out += plain;
    at += plain;
    if (plain == 16 || at == end) continue;

    const isHex = byteAt(at + 1) == LETTER_U;
    let code = isHex ? hexAt(at + 2) : escapedBy(byteAt(at + 1));
    at += isHex ? 6 : 2;
    if ((code & 0xf800) == HIGH_SURROGATE) {
      const next = peek(at, end) == BACKSLASH && byteAt(at + 1) == LETTER_U ? hexAt(at + 2) : 0;
      // Half of a surrogate pair has no UTF-8, and Java turns it into a question mark.
      const isPair = code < LOW_SURROGATE && (next & 0xfc00) == LOW_SURROGATE;
      code = isPair ? 0x10000 + ((code - HIGH_SURROGATE) << 10) + next - LOW_SURROGATE : QUESTION_MARK;
      if (isPair) at += 6;
    }
    out = putUtf8(out, code);
  }
  return out;
}
