import { elementType, type Value } from "../values/types.js";
import { vectorOf } from "./build.js";
import { valueReader, type Vector } from "./vector.js";

/** The elements of a column of arrays, end to end. Those of row `i` are from `offsets[i]` up to `offsets[i + 1]`. */
export function elementsOf(arrays: Vector): { elements: Vector; offsets: Int32Array } {
  const read = valueReader(arrays);
  const offsets = new Int32Array(arrays.length + 1);
  const all: Value[] = [];
  for (let row = 0; row < arrays.length; row++) {
    for (const element of (read(row) ?? []) as Value[]) all.push(element);
    offsets[row + 1] = all.length;
  }
  return { elements: vectorOf(elementType(arrays.type), all), offsets };
}
