import { comparatorFor } from "../values/compare.js";
import { unpackArray } from "../values/packed-array.js";
import { isFractional } from "../values/types.js";
import { compareEntries } from "./entries.js";
import { canonicalWords } from "./murmur3.js";
import { StringNumbering } from "./string-numbering.js";
import { sequence, takeWords } from "./take.js";
import {
  entryCount,
  hasEntries,
  isValid,
  toValues,
  valueReader,
  type Batch,
  type Entries,
  type FixedVector,
  type StringVector,
  type Vector,
} from "./vector.js";

export interface Direction {
  readonly ascending: boolean;
  readonly nullsFirst: boolean;
}

/** Compares a row of one set of key columns with a row of another. */
export type RowComparator = (left: number, right: number) => number;

function presentComparator(a: Vector, b: Vector): RowComparator {
  if (a.type === "string" && b.type === "string") {
    return (left, right) => compareEntries(a.entries, a.codes?.[left] ?? left, b.entries, b.codes?.[right] ?? right);
  }
  const [readA, readB, compare] = [valueReader(a), valueReader(b), comparatorFor(a.type)];
  return (left, right) => compare(readA(left) as number, readB(right) as number);
}

export function rowComparator(
  a: readonly Vector[],
  b: readonly Vector[],
  directions: readonly Direction[],
): RowComparator {
  const comparators = a.map((column, index) => presentComparator(column, b[index]));
  return (left, right) => {
    for (let index = 0; index < comparators.length; index++) {
      const hasLeft = isValid(a[index].validity, left);
      const hasRight = isValid(b[index].validity, right);
      if (hasLeft !== hasRight) return hasLeft === directions[index].nullsFirst ? 1 : -1;
      const order = hasLeft ? comparators[index](left, right) : 0;
      if (order !== 0) return directions[index].ascending ? order : -order;
    }
    return 0;
  };
}

/** The first row in `[0, length)` that passes a test which, once passed, is passed by every later row. */
export function firstRowWhere(length: number, test: (row: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** In sorted keys, where the rows that equal the last one begin. Their group may go on in the next batch. */
export function lastRunStart({ columns, length }: Batch): number {
  const compare = rowComparator(
    columns,
    columns,
    columns.map(() => ({ ascending: true, nullsFirst: true })),
  );
  return firstRowWhere(length, (row) => compare(row, length - 1) === 0);
}

const SIGN = 1 << 31;
const DIGIT_BITS = 11;
const DIGIT_MASK = (1 << DIGIT_BITS) - 1;

function entryOrder(entries: Entries, type: StringVector["type"]): RowComparator {
  if (type === "string") return (a, b) => compareEntries(entries, a, entries, b);
  const texts = toValues({ type: "string", entries, codes: null, validity: null, length: entryCount(entries) });
  // The entry of a null row is empty.
  const arrays = texts.map((text) => unpackArray((text as string) || "[]", type));
  const compare = comparatorFor(type);
  return (a, b) => compare(arrays[a], arrays[b]);
}

function stringRanks(vector: StringVector): Int32Array {
  const numbering = new StringNumbering();
  const numbers = numbering.numberRows(vector);
  const distinct = numbering.distinct();
  const ranks = new Int32Array(entryCount(distinct));
  sequence(0, ranks.length)
    .sort(entryOrder(distinct, vector.type))
    .forEach((entry, rank) => (ranks[entry] = rank));
  return takeWords(ranks, numbers);
}

function numberRanks(vector: FixedVector): Int32Array[] {
  const { length } = vector;
  const words = canonicalWords(vector);
  const isWide = vector.values.BYTES_PER_ELEMENT === 8;
  const isFloating = isFractional(vector.type);
  const high = new Int32Array(length);
  const low = new Int32Array(isWide ? length : 0);
  for (let row = 0; row < length; row++) {
    const top = words[isWide ? 2 * row + 1 : row];
    // A negative float's bits grow as it falls, so they are all flipped. Otherwise flipping the sign is enough.
    const flip = isFloating ? top >> 31 : 0;
    high[row] = top ^ (flip | SIGN);
    if (isWide) low[row] = words[2 * row] ^ flip;
  }
  return isWide ? [high, low] : [high];
}

/** A column as unsigned words, most significant first, that sort the way the column should. */
function sortWords(vector: Vector, { ascending, nullsFirst }: Direction): Int32Array[] {
  const { validity, length } = vector;
  const ranks = hasEntries(vector) ? [stringRanks(vector)] : numberRanks(vector);
  if (!ascending) for (const words of ranks) for (let row = 0; row < length; row++) words[row] = ~words[row];
  if (validity === null) return ranks;
  const nulls = new Int32Array(length);
  for (let row = 0; row < length; row++) {
    const present = isValid(validity, row);
    nulls[row] = present === nullsFirst ? 1 : 0;
    if (!present) for (const words of ranks) words[row] = 0;
  }
  return [nulls, ...ranks];
}

/** Reorders `rows` by one word a row, keeping the order of ties: a radix sort. */
export function sortRowsByWord(rows: Int32Array, wordOfRow: Int32Array): Int32Array {
  const { length } = rows;
  let words = takeWords(wordOfRow, rows);
  let differingBits = 0;
  for (let index = 1; index < length; index++) differingBits |= words[index] ^ words[0];
  for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
    if (((differingBits >>> shift) & DIGIT_MASK) === 0) continue;
    const starts = new Int32Array(DIGIT_MASK + 2);
    for (let index = 0; index < length; index++) starts[((words[index] >>> shift) & DIGIT_MASK) + 1]++;
    for (let digit = 0; digit <= DIGIT_MASK; digit++) starts[digit + 1] += starts[digit];
    const sortedRows = new Int32Array(length);
    const sortedWords = new Int32Array(length);
    for (let index = 0; index < length; index++) {
      const target = starts[(words[index] >>> shift) & DIGIT_MASK]++;
      sortedRows[target] = rows[index];
      sortedWords[target] = words[index];
    }
    rows = sortedRows;
    words = sortedWords;
  }
  return rows;
}

/** The row numbers in sorted order. Ties keep their order. */
export function sortedRows(keys: readonly Vector[], directions: readonly Direction[], length: number): Int32Array {
  return keys
    .flatMap((key, index) => sortWords(key, directions[index]))
    .reduceRight(sortRowsByWord, sequence(0, length));
}
