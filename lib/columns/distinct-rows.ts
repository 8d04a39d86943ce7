import { isFractional } from "../values/type-traits.js";
import { columnsIn } from "./kernel-columns.js";
import { addressOf, kernels, resultAt, scratchBytes, withKernels, type Address } from "./kernels.js";
import { byLayout, entryCount, type Vector } from "./vector.js";

/** Some rows that stand for all the others. */
export interface DistinctRows {
  /** The first row of each kind, in rising order. */
  readonly rows: Int32Array;
  /** For every row, the position in `rows` of the one that is like it. */
  readonly positions: Int32Array;
}

/** How many different numbers stand for a vector's values, or -1 if they are more than `most` or there are none. */
function spanOf(vector: Vector, most: number, leastAt: Address): number {
  if (vector.validity !== null && kernels.isAllNull(addressOf(vector.validity), vector.length)) return 0;
  return byLayout(vector, {
    fixed: ({ type, length }) =>
      isFractional(type) ? -1 : kernels.measureSpan(columnsIn([vector]), length, most, leastAt),
    text: ({ codes, entries }) => (codes === null || entryCount(entries) > most ? -1 : entryCount(entries)),
    list: () => -1,
    struct: () => -1,
  });
}

/**
 * Picks a row for each combination of values, so that costly work can be done once for each. It is quick because it
 * tries only columns with dictionary codes or with whole numbers that lie close together, such as dates. It gives
 * undefined unless those make at most `mostCombinations`. Two of the rows may still be equal, if a dictionary repeats
 * an entry.
 */
export function distinctRows(
  vectors: readonly Vector[],
  length: number,
  mostCombinations: number,
): DistinctRows | undefined {
  if (mostCombinations < 1) return undefined;
  return withKernels(() => {
    const leasts = scratchBytes(8 * vectors.length);
    const digits: { vector: Vector; leastAt: Address; span: number; weight: number }[] = [];
    let combinations = 1;
    for (const [index, vector] of vectors.entries()) {
      const leastAt = leasts + 8 * index;
      const span = spanOf(vector, Math.floor(mostCombinations / combinations), leastAt);
      if (span < 0) return undefined;
      const choices = vector.validity === null ? span : span + 1;
      // A column that is the same in every row tells no rows apart.
      if (choices <= 1) continue;
      digits.push({ vector, leastAt, span, weight: combinations });
      combinations *= choices;
      if (combinations > mostCombinations) return undefined;
    }

    const slots = scratchBytes(4 * length);
    kernels.fill(slots, 0, 4 * length);
    for (const { vector, leastAt, span, weight } of digits)
      kernels.addToSlots(columnsIn([vector]), length, leastAt, span, weight, slots);
    const rows = scratchBytes(4 * combinations);
    const count = kernels.findFirstInSlots(slots, combinations, length, rows);
    return { rows: resultAt(Int32Array, rows, count), positions: resultAt(Int32Array, slots, length) };
  });
}
