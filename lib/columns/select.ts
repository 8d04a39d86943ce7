import { columnsIn } from "./kernel-columns.js";
import { addressOf, intsFrom, kernels } from "./kernels.js";
import { bytesOf, type FixedVector, type Vector } from "./vector.js";

function selectRows(vector: Vector, value: 0 | 1, isInverted: 0 | 1): Int32Array {
  const { length } = vector;
  return intsFrom(length, (rows) => kernels.selectRows(columnsIn([vector]), length, value, isInverted, rows));
}

/** The rows where a boolean vector is true: neither false nor null. */
export const trueRows = (vector: Vector): Int32Array => selectRows(vector, 1, 0);

export function isAllTrue(vector: Vector): boolean {
  return vector.validity === null && !bytesOf((vector as FixedVector).values).includes(0);
}

/** The rows where a boolean vector is null, or has the other value. */
export const rowsOtherThan = (vector: Vector, value: 0 | 1): Int32Array => selectRows(vector, value, 1);

export function rowsWithZero(ints: Int32Array): Int32Array {
  return intsFrom(ints.length, (rows) => kernels.selectZeros(addressOf(ints), ints.length, rows));
}
