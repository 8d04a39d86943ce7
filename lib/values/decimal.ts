import { SparkError } from "./errors.js";
import { addExact, multiplyExact, remainder, toLong, truncatedQuotient } from "./long.js";
import { trimControls } from "./parse.js";
import { decimalOf, type DecimalType, type Long } from "./types.js";

// A decimal is a whole number, its unscaled value, and a type that says where the point goes: 12.50 is 1250 in a
// decimal(4,2). All arithmetic is on the whole numbers, and so is exact. Like any `Long`, an unscaled value is a
// JavaScript number while it is a safe integer, so decimals of up to 15 digits never allocate a bigint.

export const MAX_PRECISION = 38;

/** A long holds any number of this many digits. */
export const LONG_DIGITS = 18;

export const isWideDecimal = ({ precision }: DecimalType): boolean => precision > LONG_DIGITS;

/** A number with no type yet. Its value is `unscaled / 10 ** scale`, and the scale may be negative. */
export interface Digits {
  readonly unscaled: Long;
  readonly scale: number;
}

/** `halfUp` rounds a tie away from zero, `halfEven` to the even neighbour, and `down` cuts digits off. */
export type Rounding = "halfUp" | "halfEven" | "down" | "floor" | "ceiling";

const POWERS_OF_TEN = Array.from({ length: 2 * MAX_PRECISION + 2 }, (_, exponent) => toLong(10n ** BigInt(exponent)));

export const powerOfTen = (exponent: number): Long => POWERS_OF_TEN[exponent] ?? 10n ** BigInt(exponent);

export const magnitude = (value: Long): Long => (value < 0 ? -value : value);

export const digitCount = (value: Long): number => String(magnitude(value)).length;

export function fitsPrecision(unscaled: Long, precision: number): boolean {
  // A safe integer has at most 16 digits, which spares comparing it with a bigint.
  if (typeof unscaled === "number" && precision >= 16) return true;
  return magnitude(unscaled) < powerOfTen(precision);
}

export function roundedQuotient(dividend: Long, divisor: Long, rounding: Rounding = "halfUp"): Long {
  const quotient = truncatedQuotient(dividend, divisor);
  const rest = remainder(dividend, divisor);
  if (rest === 0 || rounding === "down") return quotient;
  const sign = dividend < 0 === divisor < 0 ? 1 : -1;
  if (rounding === "floor") return addExact(quotient, Math.min(sign, 0));
  if (rounding === "ceiling") return addExact(quotient, Math.max(sign, 0));
  const twiceRest = multiplyExact(magnitude(rest), 2);
  const whole = magnitude(divisor);
  if (twiceRest < whole) return quotient;
  const staysEven = rounding === "halfEven" && twiceRest === whole && remainder(quotient, 2) === 0;
  return staysEven ? quotient : addExact(quotient, sign);
}

/** The unscaled value of the same number at another scale. It may have any number of digits. */
export function rescale(unscaled: Long, from: number, to: number, rounding: Rounding = "halfUp"): Long {
  if (from === to) return unscaled;
  if (to > from) return multiplyExact(unscaled, powerOfTen(to - from));
  return roundedQuotient(unscaled, powerOfTen(from - to), rounding);
}

/** A number as a value of `type`, rounded half up. Gives null if it has too many digits before the point. */
export function toDecimal(unscaled: Long, scale: number, type: DecimalType): Long | null {
  const rescaled = rescale(unscaled, scale, type.scale);
  return fitsPrecision(rescaled, type.precision) ? rescaled : null;
}

/** Like `toDecimal`, for a number whose exponent may be far too large to multiply out, as in 1e999999999. */
export function digitsToDecimal({ unscaled, scale }: Digits, type: DecimalType): Long | null {
  const wholeDigits = digitCount(unscaled) - scale;
  if (unscaled === 0 || wholeDigits < -type.scale) return 0;
  return wholeDigits > MAX_PRECISION ? null : toDecimal(unscaled, scale, type);
}

/** Reads text such as `-12.50`, `.5` or `1.2E3`, as Java's BigDecimal does. Gives null if it is malformed. */
export function parseDigits(text: string): Digits | null {
  const match = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/.exec(text);
  if (!match) return null;
  const [, sign, whole, fraction = "", exponent = "0"] = match;
  const digits = sign + whole + fraction;
  const scale = fraction.length - Number(exponent);
  if (Math.abs(scale) >= 2 ** 31) return null;
  return { unscaled: digits.length < 16 ? Number(digits) + 0 : toLong(BigInt(digits)), scale };
}

/** The value that a cast from string gives, or null if the text is malformed or the number does not fit. */
export function parseDecimal(text: string, type: DecimalType): Long | null {
  const digits = parseDigits(trimControls(text));
  return digits && digitsToDecimal(digits, type);
}

/** The smallest type that holds the digits as they are written: 0.06 is a decimal(2,2), and 100.0 a decimal(4,1). */
export function naturalType({ unscaled, scale }: Digits): DecimalType {
  return scale < 0
    ? decimalOf(digitCount(unscaled) - scale, 0)
    : decimalOf(Math.max(digitCount(unscaled), scale), scale);
}

export function tooManyDigits(precision: number, what: string): SparkError {
  return new SparkError(
    "DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION",
    `${what} has ${precision} digits, and a decimal holds ${MAX_PRECISION} at most. Use fewer digits, or a DOUBLE.`,
  );
}

/** The value and the type of a number in SQL, such as `0.06`. The text has no `BD` suffix. */
export function decimalLiteral(text: string): { value: Long; type: DecimalType } {
  const digits = parseDigits(text);
  if (!digits) throw new SparkError("INVALID_NUMERIC_LITERAL_RANGE", `${text} is not a number that a decimal holds.`);
  const type = naturalType(digits);
  if (type.precision > MAX_PRECISION) throw tooManyDigits(type.precision, `The number ${text}`);
  return { value: rescale(digits.unscaled, digits.scale, type.scale), type };
}

/** All the digits, with no exponent. */
export function formatDecimal(unscaled: Long, scale: number): string {
  if (scale === 0) return String(unscaled);
  const digits = String(magnitude(unscaled)).padStart(scale + 1, "0");
  return `${unscaled < 0 ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** Java's `BigDecimal.toString`, which gives a number below 0.000001 an exponent, as in `1.5E-7` and `0E-10`. */
export function formatDecimalAsJava(unscaled: Long, scale: number): string {
  const count = digitCount(unscaled);
  const exponent = count - 1 - scale;
  return exponent >= -6 ? formatDecimal(unscaled, scale) : `${formatDecimal(unscaled, count - 1)}E${exponent}`;
}

/** The nearest double. */
export function decimalToNumber(unscaled: Long, scale: number): number {
  const divisor = powerOfTen(scale);
  // One division of two exact doubles is rounded correctly.
  if (typeof unscaled === "number" && typeof divisor === "number") return unscaled / divisor;
  return Number(`${unscaled}e${-scale}`);
}

/** Below this, the error of a double and of one multiplication together is less than a thousandth. */
const EXACT_TO_THOUSANDTHS = 1e12;

/**
 * The whole number nearest to `value * 10^scale`, if it is plain which that is. Only near a tie can the digits that a
 * double prints as round in another way than the double does, and printing is slow.
 */
export function clearlyNearest(value: number, scale: number): number | undefined {
  const factor = scale >= 0 ? powerOfTen(scale) : undefined;
  if (typeof factor !== "number") return undefined;
  const scaled = value * factor;
  const nearest = Math.round(scaled);
  return Math.abs(scaled) < EXACT_TO_THOUSANDTHS && Math.abs(scaled - nearest) < 0.499 ? nearest + 0 : undefined;
}

/** A double counts as the digits that it prints as, so 0.1 is exactly 0.1. Gives null if it does not fit. */
export function numberToDecimal(value: number, type: DecimalType): Long | null {
  if (Number.isSafeInteger(value)) return toDecimal(value + 0, 0, type);
  const nearest = clearlyNearest(value, type.scale);
  if (nearest === undefined) return parseDecimal(String(value), type);
  return fitsPrecision(nearest, type.precision) ? nearest : null;
}
