import { isTooSparseToCopy } from "./entries.js";
import { addressOrNone, addressOf, room, viewOf, type Address } from "./kernels.js";
import { compact } from "./take.js";
import { entryCount, hasEntries, type FixedType, type Vector } from "./vector.js";

export interface Direction {
  readonly ascending: boolean;
  readonly nullsFirst: boolean;
}

export const ASCENDING: Direction = { ascending: true, nullsFirst: true };

// As Kind and Column have them in kernels/column.ts.
const KINDS: Record<FixedType, number> = {
  void: 0,
  boolean: 0,
  int: 1,
  date: 1,
  float: 2,
  long: 3,
  timestamp: 3,
  double: 4,
};
const TEXT = 5;
const COLUMN_WORDS = 8;

function fieldsOf(vector: Vector): number[] {
  const validity = addressOrNone(vector.validity);
  if (!hasEntries(vector)) return [KINDS[vector.type], validity, addressOf(vector.values), 0, 0, 0];
  const isSparse = isTooSparseToCopy(vector.entries.bytes, vector.length, entryCount(vector.entries));
  const { entries, codes } = isSparse ? compact(vector) : vector;
  const text = [addressOf(entries.offsets), addressOf(entries.bytes), addressOrNone(codes), entryCount(entries)];
  return [TEXT, validity, ...text];
}

/** Describes vectors to the kernels, to whom an array is its packed text. */
export function columnsIn(vectors: readonly Vector[], directions: readonly Direction[] = []): Address {
  const words = vectors.flatMap((vector, index) => {
    const { ascending, nullsFirst } = directions[index] ?? ASCENDING;
    return [...fieldsOf(vector), Number(!ascending), Number(nullsFirst)];
  });
  const address = room(4 * COLUMN_WORDS * vectors.length);
  viewOf(Int32Array, address, words.length).set(words);
  return address;
}
