import { requireElementsFit } from "./capacity.js";
import { isTooSparseToCopy } from "./entries.js";
import { addressOf, addressOrNone, intsFrom, kernels, resultAt, scratchBytes, withKernels } from "./kernels.js";
import { entryCount, entryOf, isValid, type ListVector } from "./vector.js";

/** How many elements a row's array has. A null row has none. */
export function listSize(lists: ListVector, row: number): number {
  if (!isValid(lists.validity, row)) return 0;
  const { offsets } = lists.entries;
  const entry = entryOf(lists, row);
  return offsets[entry + 1] - offsets[entry];
}

/** Where a row's array begins among the vector's elements. */
export const listStart = (lists: ListVector, row: number): number => lists.entries.offsets[entryOf(lists, row)];

/** `listStart` and `listSize` of every row, and the sum of the sizes. */
export interface ListBounds {
  readonly starts: Int32Array;
  readonly sizes: Int32Array;
  readonly total: number;
}

export function listBounds(lists: ListVector): ListBounds {
  const { length, entries, codes, validity } = lists;
  if (isTooSparseToCopy(entries.offsets, length, entryCount(entries))) {
    const sizes = new Int32Array(length).map((_, row) => listSize(lists, row));
    const total = sizes.reduce((sum, size) => sum + size, 0);
    return { starts: sizes.map((_, row) => listStart(lists, row)), sizes, total };
  }
  return withKernels(() => {
    const offsets = addressOf(entries.offsets);
    const starts = scratchBytes(4 * length);
    const sizes = scratchBytes(4 * length);
    const total = kernels.measureLists(offsets, addressOrNone(codes), addressOrNone(validity), length, starts, sizes);
    return { starts: resultAt(Int32Array, starts, length), sizes: resultAt(Int32Array, sizes, length), total };
  });
}

/** The elements of every row, in order: `positions[offsets[row]..offsets[row + 1]]` are those of `row`. */
export function elementPositions(lists: ListVector): { offsets: Int32Array; positions: Int32Array } {
  const { length } = lists;
  const { starts, sizes, total } = listBounds(lists);
  requireElementsFit(total);
  const offsets = intsFrom(length + 1, (to) => kernels.sizesToOffsets(addressOf(sizes), length, to));
  return { offsets, positions: positionsOf(offsets, starts) };
}

/** For each element of lists with these offsets, the row of its list. */
export function ownersOf(offsets: Int32Array): Int32Array {
  const length = offsets.length - 1;
  return intsFrom(offsets[length], (owners) => kernels.writeOwners(addressOf(offsets), length, owners));
}

/**
 * For each element of lists with these offsets, its index in its list, plus that list's start if there are `starts`.
 */
export function positionsOf(offsets: Int32Array, starts?: Int32Array): Int32Array {
  const length = offsets.length - 1;
  return intsFrom(offsets[length], (to) =>
    kernels.writePositions(addressOf(offsets), addressOrNone(starts), length, to),
  );
}

/** Undoes `ownersOf`, for `length` lists. */
export function offsetsOf(owners: Int32Array, length: number): Int32Array {
  return intsFrom(length + 1, (offsets) => kernels.ownersToOffsets(addressOf(owners), owners.length, length, offsets));
}

/** Where element `indexes[i]` of row `rows[i]` lies among all the elements. A negative index gives -1. */
export function locateElements({ starts }: ListBounds, rows: Int32Array, indexes: Int32Array): Int32Array {
  const { length } = rows;
  return intsFrom(length, (positions) =>
    kernels.locateElements(addressOf(starts), addressOf(rows), addressOf(indexes), length, positions),
  );
}
