import { isFractional } from "../values/type-traits.js";
import { columnsIn } from "./kernel-columns.js";
import { addressOf, intsFrom, kernels, resultAt, scratchBytes, withKernels, type Address } from "./kernels.js";
import { take } from "./take.js";
import { entryCount, hasEntries, type FixedVector, type Vector } from "./vector.js";

/** Some rows that stand for all the others. */
export interface DistinctRows {
  /** The first row of each kind, in rising order. */
  readonly rows: Int32Array;
  /** Every row has a slot, which it shares with the rows that are like it. */
  readonly slots: Int32Array;
  /** For each slot, the position of its first row in `rows`. */
  readonly positions: Int32Array;
}

/** Given a value for each of the distinct rows, gives one for each of all the rows. */
export const forAllRows = (values: Vector, { slots, positions }: DistinctRows): Vector =>
  take(take(values, positions), slots);

/** A column as small numbers, which are one digit of each row's slot. */
interface Digit {
  readonly numbers: FixedVector;
  /** The numbers count from the long at this address. Dictionary codes count from 0, and have no address. */
  readonly leastAt: Address;
  /** How many numbers there are, without the one that stands for null. */
  readonly span: number;
}

/** Gives nothing if the vector's values are not few, or cannot be counted quickly. */
function digitOf(vector: Vector, most: number): Digit | undefined {
  const { length, validity } = vector;
  if (hasEntries(vector)) {
    if (vector.codes === null) return undefined;
    const numbers = { type: "int", length, validity, values: vector.codes } as const;
    return { numbers, leastAt: 0, span: entryCount(vector.entries) };
  }
  if ("fields" in vector || isFractional(vector.type)) return undefined;
  const leastAt = scratchBytes(8);
  const span = kernels.measureSpan(columnsIn([vector]), length, most, leastAt);
  return span < 0 ? undefined : { numbers: vector, leastAt, span };
}

const choicesOf = ({ numbers, span }: Digit): number => (numbers.validity === null ? span : span + 1);

function slotsOf(digits: readonly Digit[], length: number): Int32Array {
  const areCodes = digits.length === 1 && digits[0].leastAt === 0 && digits[0].numbers.validity === null;
  if (areCodes) return digits[0].numbers.values as Int32Array;
  return intsFrom(length, (slots) => {
    kernels.fill(slots, 0, 4 * length);
    let weight = 1;
    for (const digit of digits) {
      kernels.addToSlots(columnsIn([digit.numbers]), length, digit.leastAt, digit.span, weight, slots);
      weight *= choicesOf(digit);
    }
    return undefined;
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
  if (mostCombinations < 1 || length === 0) return undefined;
  return withKernels(() => {
    const digits: Digit[] = [];
    let combinations = 1;
    for (const vector of vectors) {
      // A column that is the same in every row tells no rows apart.
      if (vector.validity !== null && kernels.isAllNull(addressOf(vector.validity), length)) continue;
      const digit = digitOf(vector, Math.floor(mostCombinations / combinations));
      if (!digit) return undefined;
      if (choicesOf(digit) > 1) digits.push(digit);
      combinations *= choicesOf(digit);
      if (combinations > mostCombinations) return undefined;
    }

    const slots = slotsOf(digits, length);
    const rows = scratchBytes(4 * combinations);
    const positions = scratchBytes(4 * combinations);
    const count = kernels.findFirstInSlots(addressOf(slots), combinations, length, rows, positions);
    return { rows: resultAt(Int32Array, rows, count), slots, positions: resultAt(Int32Array, positions, combinations) };
  });
}
