import type { FixedStorage } from "../values/type-traits.js";
import { isTooSparseToCopy } from "./entries.js";
import { addressOrNone, addressOf, scratchBytes, viewOf, type Address } from "./kernels.js";
import { encodeKeys } from "./key-encoding.js";
import { compact } from "./take.js";
import {
  byLayout,
  entryCount,
  fixedStorageOf,
  type FixedVector,
  type LayoutCases,
  type NestedVector,
  type StringVector,
  type Vector,
} from "./vector.js";

export interface Direction {
  readonly ascending: boolean;
  readonly nullsFirst: boolean;
}

export const ASCENDING: Direction = { ascending: true, nullsFirst: true };

// These follow the enum Kind and the class Column in kernels/column.ts.
const KINDS: Record<FixedStorage | "text", number> = { byte: 0, int: 1, float: 2, long: 3, double: 4, text: 5 };
const COLUMN_WORDS = 8;
const KIND = 0;
const VALIDITY = 1;
const VALUES = 2;
const BYTES = 3;
const CODES = 4;
const ENTRY_COUNT = 5;
const IS_DESCENDING = 6;
const HAS_NULLS_FIRST = 7;

function describeFixed({ type, validity, values }: FixedVector, words: Int32Array): void {
  words[KIND] = KINDS[fixedStorageOf(type)];
  words[VALIDITY] = addressOrNone(validity);
  words[VALUES] = addressOf(values);
  words[BYTES] = 0;
  words[CODES] = 0;
  words[ENTRY_COUNT] = 0;
}

function describeText(vector: StringVector, words: Int32Array): void {
  const isSparse = isTooSparseToCopy(vector.entries.bytes, vector.length, entryCount(vector.entries));
  const { validity, entries, codes } = isSparse ? compact(vector) : vector;
  words[KIND] = KINDS.text;
  words[VALIDITY] = addressOrNone(validity);
  words[VALUES] = addressOf(entries.offsets);
  words[BYTES] = addressOf(entries.bytes);
  words[CODES] = addressOrNone(codes);
  words[ENTRY_COUNT] = entryCount(entries);
}

const describeNested = (vector: NestedVector, words: Int32Array): void => describeText(encodeKeys(vector), words);

const DESCRIBE: LayoutCases<void, Int32Array> = {
  fixed: describeFixed,
  text: describeText,
  list: describeNested,
  struct: describeNested,
};

/** Describes vectors to the kernels. They see a nested value as its key encoding, which serves only to compare it. */
export function columnsIn(vectors: readonly Vector[], directions?: readonly Direction[]): Address {
  const address = scratchBytes(4 * COLUMN_WORDS * vectors.length);
  for (let index = 0; index < vectors.length; index++) {
    const words = viewOf(Int32Array, address + 4 * COLUMN_WORDS * index, COLUMN_WORDS);
    const { ascending, nullsFirst } = directions?.[index] ?? ASCENDING;
    byLayout(vectors[index], DESCRIBE, words);
    words[IS_DESCENDING] = ascending ? 0 : 1;
    words[HAS_NULLS_FIRST] = nullsFirst ? 1 : 0;
  }
  return address;
}
