import {
  decimalToNumber,
  digitCount,
  digitsToDecimal,
  MAX_PRECISION,
  numberToDecimal,
  parseDigits,
  rescale,
  toDecimal,
} from "../../values/decimal.js";
import { scaleOf } from "../../values/decimal-types.js";
import { SparkError } from "../../values/errors.js";
import { MAX_INT, MIN_INT, saturateToLong, wrapToBits } from "../../values/long.js";
import { trimControls } from "../../values/parse.js";
import { bitsOf, formatValue, isFractional, quotedName, rangeTest, traitsOf } from "../../values/type-traits.js";
import {
  isDecimal,
  type DataType,
  type DecimalType,
  type EvalMode,
  type Long,
  type Value,
} from "../../values/types.js";
import type { RowFunction } from "../definition.js";

// The casts from strings, booleans and numbers to booleans, numbers and bytes.

/** A cast between two different types, which `canCast` allows. */
interface Conversion {
  readonly from: DataType;
  readonly to: DataType;
  readonly mode: EvalMode;
}

const PROBLEMS = {
  CAST_INVALID_INPUT: "it is malformed",
  CAST_OVERFLOW: "it is out of range",
  "NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION": "it has too many digits before the point",
  NUMERIC_OUT_OF_SUPPORTED_RANGE: `it has more than ${MAX_PRECISION} digits before the point`,
};

/** Throws in ANSI mode. Otherwise gives null for `try_cast`, and `legacyResult` for a plain cast. */
function failed(
  { from, to, mode }: Conversion,
  condition: keyof typeof PROBLEMS,
  value: NonNullable<Value>,
  legacyResult: Value = null,
): Value {
  if (mode !== "ansi") return mode === "try" ? null : legacyResult;
  throw new SparkError(
    condition,
    `The value '${formatValue(value, from)}' of the type ${quotedName(from)} cannot be cast to ${quotedName(to)} ` +
      `because ${PROBLEMS[condition]}. Correct the value, or use try_cast to get NULL instead.`,
  );
}

function toDecimalType(cast: Conversion, to: DecimalType): RowFunction {
  const overflow = (value: NonNullable<Value>): Value =>
    failed(cast, "NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION", value);
  if (cast.from === "string") {
    return (text: string) => {
      const digits = parseDigits(trimControls(text));
      if (!digits) return failed(cast, "CAST_INVALID_INPUT", text);
      const isTooLong = digitCount(digits.unscaled) - digits.scale > MAX_PRECISION;
      if (isTooLong) return failed(cast, "NUMERIC_OUT_OF_SUPPORTED_RANGE", text);
      return digitsToDecimal(digits, to) ?? overflow(text);
    };
  }
  if (cast.from === "boolean") return (value: boolean) => toDecimal(Number(value), 0, to) ?? overflow(value);
  if (isFractional(cast.from)) {
    // NaN and the infinities give null even in ANSI mode.
    return (value: number) => (Number.isFinite(value) ? (numberToDecimal(value, to) ?? overflow(value)) : null);
  }
  const scale = scaleOf(cast.from);
  return (unscaled: Long) => toDecimal(unscaled, scale, to) ?? overflow(unscaled);
}

/** Java brings a double to the nearest long or int, and only then drops the high bits for a short or a byte. */
function fractionToWhole(cast: Conversion): RowFunction {
  if (cast.to === "long") {
    return (value: number) => {
      const nearest = saturateToLong(value);
      return Math.abs(value) <= 2 ** 63 ? nearest : failed(cast, "CAST_OVERFLOW", value, nearest);
    };
  }
  const fits = rangeTest(cast.to);
  return (value: number) => {
    if (fits(Math.trunc(value))) return value | 0;
    const nearestInt = Math.min(Math.max(value, MIN_INT), MAX_INT) | 0;
    return failed(cast, "CAST_OVERFLOW", value, wrapToBits(nearestInt, bitsOf(cast.to)));
  };
}

function exactToWhole(cast: Conversion): RowFunction {
  const fits = rangeTest(cast.to);
  const scale = scaleOf(cast.from);
  return (value: Long) => {
    const whole = rescale(value, scale, 0, "down");
    return fits(whole) ? whole : failed(cast, "CAST_OVERFLOW", value, wrapToBits(whole, bitsOf(cast.to)));
  };
}

function toFraction({ from, to }: Conversion): RowFunction {
  if (!isDecimal(from)) return (value: Long) => (to === "float" ? Math.fround(Number(value)) : Number(value));
  if (to === "double") return (unscaled: Long) => decimalToNumber(unscaled, from.scale);
  return (unscaled: Long) => Math.fround(decimalToNumber(unscaled, from.scale));
}

/** The bytes of a whole number, the most significant first. */
function wholeToBinary(bits: number): RowFunction {
  return (value: Long) => {
    const bytes = Buffer.alloc(8);
    bytes.writeBigInt64BE(BigInt(value));
    return bytes.toString("latin1", 8 - bits / 8);
  };
}

export function plainCast(cast: Conversion): RowFunction {
  const { from, to, mode } = cast;
  if (isDecimal(to)) return toDecimalType(cast, to);
  if (from === "string") {
    const { parse } = traitsOf(to);
    return (text: string) => parse?.(text, mode) ?? failed(cast, "CAST_INVALID_INPUT", text);
  }
  if (from === "boolean") return (value: boolean) => Number(value);
  if (to === "boolean") return (value: Long) => value !== 0;
  if (to === "binary") return wholeToBinary(bitsOf(from));
  if (isFractional(to)) return toFraction(cast);
  return isFractional(from) ? fractionToWhole(cast) : exactToWhole(cast);
}
