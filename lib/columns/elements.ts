import { requireElementsFit } from "./capacity.js";
import { entryOf, isValid, type ListVector } from "./vector.js";

/** How many elements a row's array has. A null row has none. */
export function listSize(lists: ListVector, row: number): number {
  if (!isValid(lists.validity, row)) return 0;
  const { offsets } = lists.entries;
  const entry = entryOf(lists, row);
  return offsets[entry + 1] - offsets[entry];
}

/** Where a row's array begins among the vector's elements. */
export const listStart = (lists: ListVector, row: number): number => lists.entries.offsets[entryOf(lists, row)];

/** The elements of every row, in order: `positions[offsets[row]..offsets[row + 1]]` are those of `row`. */
export function elementPositions(lists: ListVector): { offsets: Int32Array; positions: Int32Array } {
  const { length } = lists;
  const offsets = new Int32Array(length + 1);
  let count = 0;
  for (let row = 0; row < length; row++) {
    count += listSize(lists, row);
    offsets[row + 1] = count;
  }
  requireElementsFit(count);
  const positions = new Int32Array(count);
  for (let row = 0; row < length; row++) {
    const shift = listStart(lists, row) - offsets[row];
    for (let at = offsets[row]; at < offsets[row + 1]; at++) positions[at] = at + shift;
  }
  return { offsets, positions };
}
