import { filledArray } from "./arrays.js";
import { columnsIn } from "./kernel-columns.js";
import { addressOf, bytesFrom, kernels, resultAt, scratchBytes, withKernels } from "./kernels.js";
import { validityFrom } from "./validity.js";
import { storageOf, type FixedVector, type Validity, type Vector } from "./vector.js";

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

/** The AND or the OR of two vectors. `deciding` settles a row even beside a null: 0 for AND, and 1 for OR. */
export function connected(left: FixedVector, right: FixedVector, deciding: 0 | 1): FixedVector {
  if (left.validity === null && right.validity === null)
    return booleanVector(combineBytes(deciding === 0 ? "and" : "or", left.values, right.values), null);
  const { length } = left;
  return withKernels(() => {
    const values = scratchBytes(length);
    const validity = validityFrom(length, (bits) =>
      kernels.connectColumns(columnsIn([left]), columnsIn([right]), length, deciding, values, bits),
    );
    return booleanVector(resultAt(Uint8Array, values, length), validity);
  });
}

/** Has the rows of `chosen` where the test is true, and those of `others` where it is false or null. */
export function blended(test: Vector, chosen: FixedVector, others: FixedVector): FixedVector {
  const { type, length } = chosen;
  return withKernels(() => {
    const values = scratchBytes(chosen.values.byteLength);
    const validity = validityFrom(length, (bits) =>
      kernels.blend(columnsIn([test]), columnsIn([chosen]), columnsIn([others]), length, values, bits),
    );
    return { type, length, validity, values: resultAt(storageOf(type), values, length) };
  });
}

export function validInBoth(a: Validity, b: Validity): Validity {
  return a === null || b === null || a === b ? (a ?? b) : combineBytes("and", a, b);
}

/** The validity of the rows in which none of the vectors is null. */
export function sharedValidity(vectors: readonly Vector[]): Validity {
  return vectors.reduce<Validity>((shared, { validity }) => validInBoth(shared, validity), null);
}

/** Whether each boolean, int or long lies from `least` to `greatest`. Its storage must hold both limits. */
export function inRange(numbers: Vector, least: bigint, greatest: bigint): Uint8Array {
  const { length } = numbers;
  if (least > greatest) return filledArray(Uint8Array, length);
  return bytesFrom(length, (results) => kernels.testRange(columnsIn([numbers]), least, greatest, length, results));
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
