import { writeLong } from "../values/long.js";
import { isStoredAsLong } from "../values/type-traits.js";
import type { DataType, Long, Value } from "../values/types.js";
import { filledArray, fillWith, newArray } from "./arrays.js";
import { requireElementsFit } from "./capacity.js";
import { EntriesBuilder } from "./entries.js";
import {
  allocate,
  byLayout,
  byLayoutOfType,
  markNull,
  storageOf,
  wordsOf,
  type Batch,
  type EntryVector,
  type FixedType,
  type FixedVector,
  type ListEntries,
  type ListVector,
  type StringVector,
  type Validity,
  type Vector,
} from "./vector.js";

type ValueAt = (row: number) => Value;

/** Collects arrays, and then lays their elements end to end in one vector. */
export class ListsBuilder {
  private readonly nonEmptyLists: (readonly Value[])[] = [];
  private readonly offsets: Int32Array;
  private size = 0;

  constructor(
    private readonly elementType: DataType,
    count: number,
  ) {
    this.offsets = new Int32Array(count + 1);
  }

  /** A null takes an empty entry. */
  addValue(list: readonly Value[] | null): void {
    const end = this.offsets[this.size] + (list?.length ?? 0);
    requireElementsFit(end);
    if (list !== null && list.length > 0) this.nonEmptyLists.push(list);
    this.size++;
    this.offsets[this.size] = end;
  }

  finish(): ListEntries {
    const { offsets, nonEmptyLists } = this;
    let list = 0;
    let position = 0;
    function nextElement(): Value {
      if (position === nonEmptyLists[list].length) {
        list++;
        position = 0;
      }
      return nonEmptyLists[list][position++];
    }
    return { offsets, elements: buildVector(this.elementType, offsets[this.size], nextElement) };
  }
}

function buildFixed(type: FixedType, length: number, valueAt: ValueAt): FixedVector {
  let validity: Validity = null;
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

function buildText(type: StringVector["type"], length: number, valueAt: ValueAt): StringVector {
  let validity: Validity = null;
  const entries = new EntriesBuilder(length);
  for (let row = 0; row < length; row++) {
    const value = valueAt(row) as string | null;
    if (value === null) validity = markNull(validity, row, length);
    entries.addValue(value);
  }
  return { type, length, validity, entries: entries.finish(), codes: null };
}

function buildList(type: ListVector["type"], length: number, valueAt: ValueAt): ListVector {
  let validity: Validity = null;
  const entries = new ListsBuilder(type.element, length);
  for (let row = 0; row < length; row++) {
    const value = valueAt(row) as readonly Value[] | null;
    if (value === null) validity = markNull(validity, row, length);
    entries.addValue(value);
  }
  return { type, length, validity, entries: entries.finish(), codes: null };
}

/** Makes a vector from JavaScript values. `valueAt` is called once for each row, in order. */
export function buildVector(type: DataType, length: number, valueAt: ValueAt): Vector {
  return byLayoutOfType<Vector>(type, {
    fixed: (fixed) => buildFixed(fixed, length, valueAt),
    text: (text) => buildText(text, length, valueAt),
    list: (list) => buildList(list, length, valueAt),
  });
}

export function vectorOf(type: DataType, values: readonly Value[]): Vector {
  return buildVector(type, values.length, (row) => values[row]);
}

export function constantVector(type: DataType, value: Value, length: number): Vector {
  const validity = value === null ? new Uint8Array((length + 7) >> 3) : null;
  const repeatEntry = (one: EntryVector): Vector => ({
    ...one,
    length,
    validity,
    codes: filledArray(Int32Array, length),
  });
  return byLayout<Vector>(vectorOf(type, [value]), {
    fixed: (one) => ({
      ...one,
      length,
      validity,
      values: fillWith(newArray(storageOf(one.type), length), one.values[0]),
    }),
    text: repeatEntry,
    list: repeatEntry,
  });
}

export function emptyBatch(fields: readonly { type: DataType }[]): Batch {
  return { length: 0, columns: fields.map(({ type }) => vectorOf(type, [])) };
}
