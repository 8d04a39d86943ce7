import { filledArray } from "./arrays.js";
import { addressOf, bytesFrom, kernels } from "./kernels.js";
import type { FixedVector, Validity, Vector } from "./vector.js";

// Logic on whole boolean vectors, and on validity bitmaps.

export const booleanVector = (values: Uint8Array, validity: Validity): FixedVector => ({
  type: "boolean",
  length: values.length,
  validity,
  values,
});

/** The AND or the OR of each pair of bytes. */
export function combineBytes(connective: "and" | "or", left: ArrayBufferView, right: ArrayBufferView): Uint8Array {
  const size = Math.min(left.byteLength, right.byteLength);
  const isOr = Number(connective === "or");
  return bytesFrom(size, (to) => kernels.combineBytes(addressOf(left), addressOf(right), isOr, size, to));
}

/** The validity of the rows in which none of the vectors is null. */
export function sharedValidity(vectors: readonly Vector[]): Validity {
  const bitmaps = [...new Set(vectors.flatMap(({ validity }) => (validity === null ? [] : [validity])))];
  return bitmaps.length === 0 ? null : bitmaps.reduce((all, bits) => combineBytes("and", all, bits));
}

export function negation({ values, length, validity }: FixedVector): FixedVector {
  const negated = bytesFrom(length, (to) => kernels.negateBooleans(addressOf(values), length, to));
  return booleanVector(negated, validity);
}

/** Has `whenPresent` in each row where the vector has a value, and the other boolean where it is null. */
export function presence({ validity, length }: Vector, whenPresent: 0 | 1 = 1): FixedVector {
  if (validity === null) return booleanVector(filledArray(Uint8Array, length, whenPresent), null);
  const values = bytesFrom(length, (to) => kernels.testValidity(addressOf(validity), length, whenPresent, to));
  return booleanVector(values, null);
}
