import { scaleOf, SYSTEM_DECIMAL } from "../values/decimal-types.js";
import { isWideDecimal, powerOfTen, type Rounding } from "../values/decimal.js";
import { bitsOf, isIntegral, traitsOf } from "../values/type-traits.js";
import { isDecimal, type DataType, type DecimalType, type Long } from "../values/types.js";
import { fillWith, newArray } from "./arrays.js";
import { WIDE_DECIMAL_BYTES } from "./entry-codecs.js";
import { columnsIn } from "./kernel-columns.js";
import { addressOf, addressOrNone, arrayFrom, bytesFrom, intsFrom, kernels, withKernels } from "./kernels.js";
import { currentLoan, during } from "./loan.js";
import type { Entries, FixedVector, Validity, Vector } from "./vector.js";

// Exact arithmetic on whole columns of longs, which stand for whole numbers and for the unscaled values of decimals.
//
// A function here gives undefined if a result might not be exact or might not fit its type, or if a divisor is zero.
// The caller then takes the rows one at a time, with bigints, which also knows what each failure means. Each function
// passes an undefined on, so a calculation needs only one test, at its end.

export type Longs = BigInt64Array | undefined;

/** The longs that a vector of wide decimals was made from. A copy of the vector is another object, and has none. */
const longsWithin = new WeakMap<Vector, BigInt64Array>();

/** The values of a vector of whole numbers, intervals or decimals. */
export function longsOf(vector: Vector): Longs {
  const { length } = vector;
  if (longsWithin.has(vector)) return longsWithin.get(vector);
  if ("entries" in vector)
    return arrayFrom(BigInt64Array, length, (longs) => kernels.wideDecimalsToLongs(columnsIn([vector]), length, longs));
  const { values } = vector as FixedVector;
  if (values instanceof BigInt64Array) return values;
  return arrayFrom(BigInt64Array, length, (longs) => kernels.intsToLongs(addressOf(values), length, longs));
}

/** A vector that sorts as this one does: of longs if it has wide decimals that all fit those, and otherwise itself. */
export function asNarrow(vector: Vector): Vector {
  const { type, length, validity } = vector;
  const values = isDecimal(type) && isWideDecimal(type) ? longsOf(vector) : undefined;
  return values ? { type: "long", length, validity, values } : vector;
}

export function repeatedLong(value: Long, length: number): Longs {
  const long = BigInt(value);
  return BigInt.asIntN(64, long) === long ? fillWith(newArray(BigInt64Array, length), long) : undefined;
}

function addOrSubtract(left: Longs, right: Longs, subtracts: 0 | 1): Longs {
  if (!left || !right) return undefined;
  const { length } = left;
  return arrayFrom(BigInt64Array, length, (to) =>
    kernels.addLongs(addressOf(left), addressOf(right), subtracts, length, to),
  );
}

export const addLongs = (left: Longs, right: Longs): Longs => addOrSubtract(left, right, 0);
export const subtractLongs = (left: Longs, right: Longs): Longs => addOrSubtract(left, right, 1);

export function multiplyLongs(left: Longs, right: Longs): Longs {
  if (!left || !right) return undefined;
  const { length } = left;
  return arrayFrom(BigInt64Array, length, (to) => kernels.multiplyLongs(addressOf(left), addressOf(right), length, to));
}

/** What is wanted of a division: the quotient, rounded in some way, or the remainder. */
export type Division = Rounding | "remainder" | "positiveRemainder";

// These follow the enum Division in kernels/longs.ts.
const DIVISIONS: Record<Division, number> = {
  down: 0,
  remainder: 1,
  positiveRemainder: 2,
  halfUp: 3,
  halfEven: 4,
  floor: 5,
  ceiling: 6,
};

export function divideLongs(left: Longs, right: Longs, division: Division, validity: Validity): Longs {
  if (!left || !right) return undefined;
  const { length } = left;
  return arrayFrom(BigInt64Array, length, (to) =>
    kernels.divideLongs(addressOf(left), addressOf(right), DIVISIONS[division], addressOrNone(validity), length, to),
  );
}

/** The unscaled values of the same numbers at another scale. */
export function rescaleLongs(longs: Longs, from: number, to: number, rounding: Rounding = "halfUp"): Longs {
  if (!longs || from === to) return longs;
  const factor = repeatedLong(powerOfTen(Math.abs(to - from)), longs.length);
  return to > from ? multiplyLongs(longs, factor) : divideLongs(longs, factor, rounding, null);
}

/** The unscaled values of a vector of whole numbers or decimals, rounded to a scale. */
export function roundedLongsOf(vector: Vector, scale: number, rounding: Rounding): Longs {
  const { length, type } = vector;
  const from = scaleOf(type);
  // A quotient has too many digits for a long. These two ways of rounding need only the first of those that are cut.
  const isWide = "entries" in vector && !longsWithin.has(vector);
  const canDropDigits = isWide && from > scale + 1 && (rounding === "halfUp" || rounding === "down");
  if (!canDropDigits) return rescaleLongs(longsOf(vector), from, scale, rounding);
  const truncated = arrayFrom(BigInt64Array, length, (longs) =>
    kernels.truncateWideDecimals(columnsIn([vector]), length, from - (scale + 1), longs),
  );
  return rescaleLongs(truncated, scale + 1, scale, rounding);
}

/** Whether every long that is not null lies from `least` to `greatest`. */
export function areWithin(longs: BigInt64Array, validity: Validity, least: bigint, greatest: bigint): boolean {
  const limits = BigInt64Array.of(least, greatest);
  return withKernels(
    () => kernels.areWithin(addressOf(longs), addressOrNone(validity), longs.length, addressOf(limits)) === 1,
  );
}

/** Whether a type of whole numbers or decimals holds all the longs. */
function fitType(longs: BigInt64Array, validity: Validity, type: DataType): boolean {
  if (isDecimal(type)) {
    const greatest = BigInt(powerOfTen(type.precision)) - 1n;
    return isWideDecimal(type) || areWithin(longs, validity, -greatest, greatest);
  }
  const limit = 2n ** BigInt(bitsOf(type) - 1);
  return type === "long" || areWithin(longs, validity, -limit, limit - 1n);
}

function wideEntries(bytes: Uint8Array): Entries {
  const length = bytes.length / WIDE_DECIMAL_BYTES;
  return { offsets: intsFrom(length + 1, (to) => kernels.writeWideOffsets(length, to)), bytes };
}

function wideDecimals(type: DecimalType, bytes: Uint8Array, validity: Validity): Vector {
  return { type, length: bytes.length / WIDE_DECIMAL_BYTES, validity, entries: wideEntries(bytes), codes: null };
}

/**
 * A product of decimals has a wide type, but the sum or the comparison above it would only turn it back into longs. So the
 * 16 bytes of each value are written only if something asks for them, on the loan that they would have been on.
 */
function widenedLongs(type: DecimalType, longs: BigInt64Array, validity: Validity): Vector {
  const { length } = longs;
  const loan = currentLoan();
  const widen = (): Entries =>
    wideEntries(
      bytesFrom(WIDE_DECIMAL_BYTES * length, (to) => kernels.longsToWideDecimals(addressOf(longs), length, to)),
    );
  let entries: Entries | undefined;
  const vector: Vector = {
    type,
    length,
    validity,
    get entries(): Entries {
      entries ??= during(loan, widen);
      return entries;
    },
    codes: null,
  };
  longsWithin.set(vector, longs);
  // With no loan the vector may be kept for good, and so outlast the longs.
  return loan ? vector : { ...vector };
}

/** Like `vectorOfLongs`, for longs that are known to fit the type. */
export function vectorOfFittingLongs(type: DataType, longs: Longs, validity: Validity): Vector | undefined {
  if (!longs) return undefined;
  const { length } = longs;
  const { storage } = traitsOf(type);
  if (storage === "long") return { type, length, validity, values: longs } as Vector;
  if (storage === "int") {
    const values = intsFrom(length, (ints) => kernels.longsToInts(addressOf(longs), length, ints));
    return { type, length, validity, values } as Vector;
  }
  return widenedLongs(type as DecimalType, longs, validity);
}

/** The longs as a vector of whole numbers or decimals. */
export function vectorOfLongs(type: DataType, longs: Longs, validity: Validity): Vector | undefined {
  return longs && fitType(longs, validity, type) ? vectorOfFittingLongs(type, longs, validity) : undefined;
}

export const isExactNumber = (type: DataType): boolean => isIntegral(type) || isDecimal(type);

/**
 * Each `left * 10^shift / right`, rounded half up, as the unscaled value of a decimal. A quotient has so many digits
 * after the point that it often does not fit a long, and this then works in 128 bits. A wide type must have 38 digits, or room
 * for any such quotient, as the types that Spark gives do.
 */
export function decimalQuotients(
  type: DecimalType,
  left: Longs,
  right: Longs,
  shift: number,
  validity: Validity,
): Vector | undefined {
  if (!left || !right || shift < 0) return undefined;
  const { length } = left;
  const ofLongs = divideLongs(rescaleLongs(left, 0, shift), right, "halfUp", validity);
  if (ofLongs) return vectorOfLongs(type, ofLongs, validity);
  const bytes = arrayFrom(Uint8Array, WIDE_DECIMAL_BYTES * length, (to) =>
    kernels.divideToWide(addressOf(left), addressOf(right), shift, addressOrNone(validity), length, to),
  );
  if (!bytes) return undefined;
  if (isWideDecimal(type)) return wideDecimals(type, bytes, validity);
  return vectorOfLongs(type, longsOf(wideDecimals(SYSTEM_DECIMAL, bytes, validity)), validity);
}
