import { intAt, isPresent, longAt, setInt, setLong } from "./memory";

// Exact arithmetic on longs, which stand for whole numbers and for the unscaled values of decimals.
//
// A kernel here never wraps round. If a result might not fit a long, it gives false, and the caller computes that batch
// with bigints instead. The tests are cheap, and so they are cautious.

/** lib/columns/longs.ts uses the same numbers. */
const enum Division {
  Quotient,
  Remainder,
  PositiveRemainder,
  HalfUp,
  HalfEven,
  Floor,
  Ceiling,
}

export function signedAt(longs: usize, index: i32): i64 {
  return <i64>longAt(longs, index);
}

/** Has no more bits than the magnitude of the value, which is at most one above it. */
function magnitudeBits(value: i64): u64 {
  return value ^ (value >> 63);
}

export function intsToLongs(ints: usize, length: i32, longs: usize): void {
  for (let row = 0; row < length; row += 2) v128.store(longs + 8 * row, v128.load32x2_s(ints + 4 * row));
}

/** Keeps the low 32 bits of each long. */
export function longsToInts(longs: usize, length: i32, ints: usize): void {
  for (let row = 0; row < length; row++) setInt(ints, row, intAt(longs, 2 * row));
}

/** Whether every long that is not null lies from the first of the two `limits` to the second. */
export function areWithin(longs: usize, validity: usize, length: i32, limits: usize): bool {
  const least = longAt(limits, 0);
  const range = longAt(limits, 1) - least;
  for (let row = 0; row < length; row++)
    if (longAt(longs, row) - least > range && isPresent(validity, row)) return false;
  return true;
}

/** Adds the longs, or subtracts the right from the left. Gives whether every result is exact. */
export function addLongs(left: usize, right: usize, subtracts: bool, length: i32, sums: usize): bool {
  // Adding 2^62 to a long of at most 62 bits leaves its sign bit clear, and two such longs cannot overflow.
  const bias = i64x2.splat(0x4000000000000000);
  let signs = i64x2.splat(0);
  for (let row = 0; row < length; row += 2) {
    const hasTwo = row + 1 < length;
    const a = hasTwo ? v128.load(left + 8 * row) : v128.load64_zero(left + 8 * row);
    const b = hasTwo ? v128.load(right + 8 * row) : v128.load64_zero(right + 8 * row);
    signs = v128.or(signs, v128.or(i64x2.add(a, bias), i64x2.add(b, bias)));
    v128.store(sums + 8 * row, subtracts ? i64x2.sub(a, b) : i64x2.add(a, b));
  }
  return i64x2.bitmask(signs) == 0;
}

/** Gives whether every product is exact. */
export function multiplyLongs(left: usize, right: usize, length: i32, products: usize): bool {
  // The OR of all the magnitudes has as many bits as the largest.
  let leftBits: u64 = 0;
  let rightBits: u64 = 0;
  for (let row = 0; row < length; row++) {
    const a = signedAt(left, row);
    const b = signedAt(right, row);
    leftBits |= magnitudeBits(a);
    rightBits |= magnitudeBits(b);
    setLong(products, row, a * b);
  }
  return 128 - clz(leftBits) - clz(rightBits) <= 62;
}

function divided(division: Division, a: i64, b: i64): i64 {
  const quotient = a / b;
  const rest = a - quotient * b;
  if (division == Division.Remainder) return rest;
  if (division == Division.PositiveRemainder) return rest < 0 ? (rest + b) % b : rest;
  if (division == Division.Quotient) return quotient;
  // A processor cannot predict which way a value rounds, so no branch here depends on one.
  const sign = (((a ^ b) >> 63) | 1) * <i64>(rest != 0);
  if (division == Division.Floor) return quotient + min(sign, 0);
  if (division == Division.Ceiling) return quotient + max(sign, 0);
  const pastHalf = 2 * abs(rest) - abs(b);
  // A tie is rounded away from zero, unless it is to stay even.
  const leastPastHalf = division == Division.HalfEven ? ~quotient & 1 : 0;
  return quotient + sign * <i64>(pastHalf >= leastPastHalf);
}

/** Whether a division neither fails nor has a step that could overflow. */
export function canDivide(a: i64, b: i64): bool {
  return b != 0 && clz(magnitudeBits(a) | magnitudeBits(b)) >= 2;
}

/** Divides the rows that are not null. Gives false if a divisor is zero, or a value is near the end of the range. */
export function divideLongs(left: usize, right: usize, division: i32, validity: usize, length: i32, to: usize): bool {
  for (let row = 0; row < length; row++) {
    const a = signedAt(left, row);
    const b = signedAt(right, row);
    if (!isPresent(validity, row)) setLong(to, row, 0);
    else if (canDivide(a, b)) setLong(to, row, divided(division, a, b));
    else return false;
  }
  return true;
}
