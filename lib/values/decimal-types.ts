import { MAX_PRECISION } from "./decimal.js";
import { decimalOf, isDecimal, type AtomicType, type DataType, type DecimalType } from "./types.js";

// The types that Spark gives to the results of decimal arithmetic. Each rule first asks for enough digits to hold any
// result exactly. Where that is more than 38, digits after the point are given up, down to the last six.

const LEAST_KEPT_SCALE = 6;

/** What `DECIMAL` means with no precision. */
export const DEFAULT_DECIMAL = decimalOf(10, 0);

/** The decimal that Spark takes where nothing says how many digits there are. */
export const SYSTEM_DECIMAL = decimalOf(MAX_PRECISION, 18);

const DECIMAL_FORMS: Partial<Record<AtomicType, DecimalType>> = {
  boolean: decimalOf(1, 0),
  byte: decimalOf(3, 0),
  short: decimalOf(5, 0),
  int: decimalOf(10, 0),
  long: decimalOf(20, 0),
  float: decimalOf(14, 7),
  double: decimalOf(30, 15),
};

/** The decimal that a value of this type becomes when a decimal is needed. */
export function decimalFor(type: DataType): DecimalType {
  if (isDecimal(type)) return type;
  return (typeof type === "string" && DECIMAL_FORMS[type]) || SYSTEM_DECIMAL;
}

export const wholeDigits = ({ precision, scale }: DecimalType): number => precision - scale;

export const boundedDecimal = (precision: number, scale: number): DecimalType =>
  decimalOf(Math.min(precision, MAX_PRECISION), Math.min(scale, MAX_PRECISION));

function adjusted(whole: number, scale: number): DecimalType {
  if (whole + scale <= MAX_PRECISION) return decimalOf(whole + scale, scale);
  return decimalOf(MAX_PRECISION, Math.max(MAX_PRECISION - whole, Math.min(scale, LEAST_KEPT_SCALE)));
}

export const additionType = (a: DecimalType, b: DecimalType): DecimalType =>
  adjusted(Math.max(wholeDigits(a), wholeDigits(b)) + 1, Math.max(a.scale, b.scale));

export const productType = (a: DecimalType, b: DecimalType): DecimalType =>
  adjusted(wholeDigits(a) + wholeDigits(b) + 1, a.scale + b.scale);

export const quotientType = (a: DecimalType, b: DecimalType): DecimalType =>
  adjusted(wholeDigits(a) + b.scale, Math.max(LEAST_KEPT_SCALE, a.scale + b.precision + 1));

export const remainderType = (a: DecimalType, b: DecimalType): DecimalType =>
  adjusted(Math.min(wholeDigits(a), wholeDigits(b)), Math.max(a.scale, b.scale));

/** The type in which two decimals are compared or united. Past 38 digits, it keeps those before the point. */
export function widerDecimal(a: DecimalType, b: DecimalType): DecimalType {
  const whole = Math.max(wholeDigits(a), wholeDigits(b));
  const scale = Math.min(Math.max(a.scale, b.scale), MAX_PRECISION - whole);
  return decimalOf(whole + scale, scale);
}

/** Whether every value of `narrow` is a value of `wide`. */
export const holdsDecimal = (wide: DecimalType, narrow: DecimalType): boolean =>
  wholeDigits(wide) >= wholeDigits(narrow) && wide.scale >= narrow.scale;

export const sumType = ({ precision, scale }: DecimalType): DecimalType => boundedDecimal(precision + 10, scale);
export const averageType = ({ precision, scale }: DecimalType): DecimalType => boundedDecimal(precision + 4, scale + 4);

/** The number of digits after the point, which for a whole number is 0. */
export const scaleOf = (type: DataType): number => (isDecimal(type) ? type.scale : 0);
