// The arithmetic between decimal digits and doubles, which reading and writing numbers share.

/** A double holds every power of ten up to this one exactly. */
export const LAST_EXACT_POWER = 22;
/** A long holds any number of this many digits. */
export const LONG_DIGITS = 18;

const WHOLE_POWERS = memory.data(8 * (LONG_DIGITS + 2), 8);
const DOUBLE_POWERS = memory.data(8 * (LAST_EXACT_POWER + 1), 8);
store<u64>(WHOLE_POWERS, 1);
store<f64>(DOUBLE_POWERS, 1);
for (let power = 1; power <= LONG_DIGITS + 1; power++) store<u64>(WHOLE_POWERS + 8 * power, 10 * wholePower(power - 1));
for (let power = 1; power <= LAST_EXACT_POWER; power++)
  store<f64>(DOUBLE_POWERS + 8 * power, 10 * doublePower(power - 1));

/** Ten to a power from 0 to 19. */
export function wholePower(power: i32): u64 {
  return load<u64>(WHOLE_POWERS + 8 * power);
}

/** Ten to a power from 0 to LAST_EXACT_POWER. */
export function doublePower(power: i32): f64 {
  return load<f64>(DOUBLE_POWERS + 8 * power);
}

export function digitCount(value: u64): i32 {
  // 1233 / 4096 is just under the logarithm of 2, so the estimate from the count of bits is right or one too low.
  const estimate = ((64 - <i32>clz(value | 1)) * 1233) >> 12;
  return estimate + <i32>((value | 1) >= wholePower(estimate));
}

/** The upper half of a double's significant bits. The product of two such halves is exact. */
function upperHalf(value: f64): f64 {
  const spread = value * 134217729.0;
  return spread - (spread - value);
}

/** What the product `a * b` loses by being rounded to a double. This is Dekker's method, and it is exact. */
export function productError(a: f64, b: f64): f64 {
  const aHigh = upperHalf(a);
  const bHigh = upperHalf(b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** As a share of the result, this is far more than `nearestDouble` can be wrong by, and far less than one bit. */
const MARGIN: f64 = 1e-27;

/**
 * The double that is nearest to `digits` times ten to the `exponent`, or NaN if this quick way cannot be sure of it.
 */
export function nearestDouble(digits: u64, exponent: i32): f64 {
  if (abs(exponent) > LAST_EXACT_POWER) return NaN;
  const power = doublePower(abs(exponent));
  // One operation on two exact doubles is rounded correctly.
  if (digits >> 53 == 0) return exponent < 0 ? <f64>(<i64>digits) / power : <f64>(<i64>digits) * power;

  // Longer digits are the sum of two doubles. The result for the first is then corrected by all that it has left out.
  const high = <f64>digits;
  const low = <f64>(<i64>(digits - <u64>high));
  const rough = exponent < 0 ? high / power : high * power;
  const correction =
    exponent < 0
      ? (high - rough * power - productError(rough, power) + low) / power
      : productError(high, power) + low * power;
  const above = rough + (correction + rough * MARGIN);
  const below = rough + (correction - rough * MARGIN);
  return above == below ? above : NaN;
}
