import { writeLong } from "../values/long.js";
import { type DataType, type Long, type Value } from "../values/types.js";
import { isStoredAsLong, variesInSize } from "../values/type-traits.js";
import { filledArray, fillWith, newArray } from "./arrays.js";
import { EntriesBuilder } from "./entries.js";
import {
  allocate,
  hasEntries,
  markNull,
  storageOf,
  wordsOf,
  type Batch,
  type Validity,
  type Vector,
} from "./vector.js";

export function buildVector(type: DataType, length: number, valueAt: (row: number) => Value): Vector {
  let validity: Validity = null;
  if (variesInSize(type)) {
    const entries = new EntriesBuilder(length);
    for (let row = 0; row < length; row++) {
      const value = valueAt(row);
      if (value === null) validity = markNull(validity, row, length);
      entries.addValue(value);
    }
    return { type, length, validity, entries: entries.finish(), codes: null };
  }
  const values = allocate(type, length);
  const words = isStoredAsLong(type) ? wordsOf(values) : null;
  for (let row = 0; row < length; row++) {
    const value = valueAt(row);
    if (value === null) validity = markNull(validity, row, length);
    else if (words) writeLong(words, row, value as Long);
    else values[row] = Number(value);
  }
  return { type, length, validity, values };
}

export function vectorOf(type: DataType, values: readonly Value[]): Vector {
  return buildVector(type, values.length, (row) => values[row]);
}

export function constantVector(type: DataType, value: Value, length: number): Vector {
  const one = vectorOf(type, [value]);
  const validity = value === null ? new Uint8Array((length + 7) >> 3) : null;
  if (hasEntries(one)) return { ...one, length, validity, codes: filledArray(Int32Array, length) };
  return { ...one, length, validity, values: fillWith(newArray(storageOf(one.type), length), one.values[0]) };
}

export function emptyBatch(fields: readonly { type: DataType }[]): Batch {
  return { length: 0, columns: fields.map(({ type }) => vectorOf(type, [])) };
}
