// What the kernels that read values from text, and those that write them as text, agree on.

/** How a type's values are stored and spelled. lib/columns/spelling.ts uses the same numbers. */
export const enum Spelling {
  Boolean,
  /** Any whole number that is stored as an int. */
  Int,
  Long,
  Decimal,
  WideDecimal,
  Float,
  Double,
  Date,
  Timestamp,
  /** A timestamp with no time zone. */
  ClockTime,
}

export const PLUS = 43;
export const MINUS = 45;
export const POINT = 46;
export const ZERO = 48;
export const COLON = 58;
export const SPACE = 32;
export const QUOTE = 34;
export const LETTER_E = 69;
export const LETTER_T = 84;
export const LETTER_Z = 90;
/** Setting this bit makes a letter lower case. */
export const LOWER_CASE = 32;

// Four letters as they are read in one int, which has the first letter in its lowest byte.
export const WORD_TRUE = 0x65757274;
export const WORD_FALS = 0x736c6166;
export const WORD_ALSE = 0x65736c61;
export const WORD_NULL = 0x6c6c756e;

export const MICROS_PER_SECOND: i64 = 1_000_000;
export const SECONDS_PER_DAY: i64 = 86_400;

// The kernels count years from March, which puts the leap day at the end of a year.
export const DAYS_FROM_MARCH_OF_YEAR_0_TO_1970 = 719_468;

export function byteAt(at: usize): i32 {
  return load<u8>(at);
}

export function isDigit(byte: i32): bool {
  return <u32>(byte - ZERO) <= 9;
}
