import type { ListVector, Validity, Vector } from "../../columns/vector.js";
import type { DataType } from "../../values/types.js";

// Putting list vectors together from parts that exist already.

/** An array or a map for each row, unless `validity` says that it is null. */
export function listVector(type: DataType, offsets: Int32Array, elements: Vector, validity: Validity): Vector {
  return { type, length: offsets.length - 1, validity, entries: { offsets, elements }, codes: null } as ListVector;
}

/** The same arrays or maps, with another vector in the place of their elements. */
export function withElements(lists: ListVector, type: DataType, elements: Vector): Vector {
  return { ...lists, type, entries: { offsets: lists.entries.offsets, elements } } as ListVector;
}
