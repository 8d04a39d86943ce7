import { columnsIn } from "./kernel-columns.js";
import { addressOf, addressOrNone, intsFrom, kernels, withKernels } from "./kernels.js";
import type { FixedVector, Vector } from "./vector.js";

function selectRows(vector: Vector, value: 0 | 1, isInverted: 0 | 1): Int32Array {
  const { length } = vector;
  return intsFrom(length, (rows) => kernels.selectRows(columnsIn([vector]), length, value, isInverted, rows));
}

/** The rows where a boolean vector is true: neither false nor null. */
export const trueRows = (vector: Vector): Int32Array => selectRows(vector, 1, 0);

/** How many rows of a boolean vector have the value. */
export function countRowsWith(vector: Vector, value: 0 | 1): number {
  const { values, validity, length } = vector as FixedVector;
  return withKernels(() => kernels.countRowsWith(value, addressOf(values), addressOrNone(validity), length));
}

export const isAllTrue = (vector: Vector): boolean => countRowsWith(vector, 1) === vector.length;

/** The rows where a boolean vector is null, or has the other value. */
export const rowsOtherThan = (vector: Vector, value: 0 | 1): Int32Array => selectRows(vector, value, 1);

export function rowsWithZero(ints: Int32Array): Int32Array {
  return intsFrom(ints.length, (rows) => kernels.selectZeros(addressOf(ints), ints.length, rows));
}
