import { columnsIn } from "./kernel-columns.js";
import { addressOf, intsFrom, kernels, resultAt, scratchBytes, withKernels } from "./kernels.js";
import { bytesOf, entryCount, type FixedVector, type EntryVector, type Vector } from "./vector.js";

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

/** Picks one row for each entry in use, and one for null. `positions` says which of those stands for each row. */
export function representatives(vector: EntryVector): { rows: Int32Array; positions: Int32Array } {
  const { length } = vector;
  return withKernels(() => {
    const rows = scratchBytes(4 * (entryCount(vector.entries) + 1));
    const positions = scratchBytes(4 * length);
    const count = kernels.findRepresentatives(columnsIn([vector]), length, rows, positions);
    return { rows: resultAt(Int32Array, rows, count), positions: resultAt(Int32Array, positions, length) };
  });
}
