import { joinedArrays } from "../../columns/arrays.js";
import { constantVector, vectorOf } from "../../columns/build.js";
import { concat } from "../../columns/concat.js";
import { pickEntries } from "../../columns/entries.js";
import { keptVector } from "../../columns/keep.js";
import { addressOf, intsFrom, kernels, resultAt, scratchBytes, withKernels } from "../../columns/kernels.js";
import { during } from "../../columns/loan.js";
import { slice, take } from "../../columns/take.js";
import { validityFrom } from "../../columns/validity.js";
import { hasEntries, type Validity, type Vector } from "../../columns/vector.js";
import { arrayOf } from "../../values/types.js";
import { branchStruct } from "./branches.js";
import { isInList, type Enclosure, type LeafColumn } from "./columns.js";
import { NO_LEVELS, type Shredded } from "./levels.js";
import type { LeafVector } from "./plain.js";

// Puts one leaf's values back into rows, nulls, structs and lists. Parquet stores only the values that are there, and
// two levels for each slot. The definition level counts the optional and repeated nodes above the value that are
// present. The repetition level is the depth of the list that the slot goes on with, or 0 where a row begins. For an
// `array<int>`:
//
//   rows          [7, null]    []    null
//   repetition     0  1        0     0
//   definition     3  2        1     0
//   values         7
//
// No row is ever made. Comparing the definition levels with a node's own gives that node's validity, and one pass over
// the slots gives a list's offsets.

type Levels = Omit<Shredded, "values">;

/** How many of the slots have a value. */
export function countValues(definition: Int32Array, level: number): number {
  const { length } = definition;
  return (
    length -
    withKernels(() => kernels.markDefined(addressOf(definition), length, level, scratchBytes((length + 7) >> 3)))
  );
}

/** Marks the slots in which a node is not null. */
function validityAt(definition: Int32Array, level: number): Validity {
  const { length } = definition;
  if (length === 0) return null;
  return withKernels(() =>
    validityFrom(length, (bits) => kernels.markDefined(addressOf(definition), length, level, bits)),
  );
}

function placesOf(definition: Int32Array, level: number, placeOfNull: number): Int32Array {
  const { length } = definition;
  return intsFrom(length, (places) => kernels.placeValues(addressOf(definition), length, level, placeOfNull, places));
}

/** The leaf of a column that is in no list. Strings keep their dictionary. */
function flatLeaf(values: Vector, definition: Int32Array, level: number): Vector {
  const validity = validityAt(definition, level);
  if (!validity) return values;
  if (values.length === 0) return constantVector(values.type, null, definition.length);
  return { ...take(values, placesOf(definition, level, 0)), validity };
}

/** The elements of the innermost lists. They get no dictionary, so any run of lists owns a run of the bytes. */
function elementsLeaf(values: LeafVector, definition: Int32Array, level: number): Vector {
  const validity = validityAt(definition, level);
  const withNull = (): Vector => concat([values, vectorOf(values.type, [null])]);
  const elements = (validity ? take(withNull(), placesOf(definition, level, values.length)) : values) as LeafVector;
  if (!hasEntries(elements) || !elements.codes) return { ...elements, validity };
  return { ...elements, validity, entries: pickEntries(elements.entries, elements.codes), codes: null };
}

/** The lists of one depth. `definition` has the level of each list's first slot, which tells which lists are null. */
function findLists(slots: Levels, depth: number, level: number): { offsets: Int32Array; definition: Int32Array } {
  const { length } = slots.definition;
  if (slots.repetition[0] > depth) throw new Error("a page goes on with a list that was never begun");
  return withKernels(() => {
    const offsets = scratchBytes(4 * (length + 1));
    const firsts = scratchBytes(4 * length);
    const repetition = addressOf(slots.repetition);
    const count = kernels.findLists(repetition, addressOf(slots.definition), length, depth, level, offsets, firsts);
    return { offsets: resultAt(Int32Array, offsets, count + 1), definition: resultAt(Int32Array, firsts, count) };
  });
}

/** Drops the slots that stand for a list that is null or empty. */
function slotsOfElements(slots: Levels, level: number): Levels {
  const { repetition, definition } = slots;
  const { length } = definition;
  if (countValues(definition, level + 1) === length) return slots;
  const keep = (levels: Int32Array): Int32Array =>
    intsFrom(length, (kept) => kernels.keepSlotsAbove(addressOf(levels), addressOf(definition), length, level, kept));
  return { repetition: keep(repetition), definition: keep(definition) };
}

/** Wraps a vector in structs, the first of them outermost. `definition` has a level for each of its rows. */
function inStructs(vector: Vector, structs: readonly Enclosure[], definition: Int32Array): Vector {
  return structs.reduceRight<Vector>(
    (inner, { level }) => ({
      type: branchStruct(inner.type),
      length: inner.length,
      validity: validityAt(definition, level),
      fields: [inner],
    }),
    vector,
  );
}

/** The leaf's branch (branches.ts), from the slots of some whole rows. */
export function assembled({ values, ...levels }: Shredded, column: LeafColumn): Vector {
  function branchWithin(enclosures: readonly Enclosure[], slots: Levels, depth: number): Vector {
    // If every slot has a value, then nothing within these slots is null or empty.
    const isFull = slots.definition.length === values.length;
    const listIndex = enclosures.findIndex(({ kind }) => kind === "list");
    if (listIndex < 0) {
      const definition = isFull ? NO_LEVELS : slots.definition;
      const leaf = (depth === 0 ? flatLeaf : elementsLeaf)(values, definition, column.level);
      return inStructs(leaf, enclosures, definition);
    }
    const { level } = enclosures[listIndex];
    const { offsets, definition } = findLists(slots, depth, level);
    const { length } = definition;
    const within = isFull ? slots : slotsOfElements(slots, level);
    const elements = branchWithin(enclosures.slice(listIndex + 1), within, depth + 1);
    if (elements.length !== offsets[length]) throw new Error("a page's levels disagree on the length of a list");
    const validity = validityAt(definition, level);
    const lists = { type: arrayOf(elements.type), length, validity, entries: { offsets, elements }, codes: null };
    return inStructs(lists, enclosures.slice(0, listIndex), definition);
  }

  return branchWithin(column.enclosures, levels, 0);
}

function joined(first: Shredded, second: Shredded): Shredded {
  return {
    values: concat([first.values, second.values]) as LeafVector,
    definition: joinedArrays(Int32Array, [first.definition, second.definition]),
    repetition: joinedArrays(Int32Array, [first.repetition, second.repetition]),
  };
}

/** Parts the last row from the others. It is copied to the heap, since it must outlast its page. */
function partLastRow({ values, definition, repetition }: Shredded, level: number): [others: Shredded, last: Shredded] {
  const cut = Math.max(0, repetition.lastIndexOf(0));
  const valueCut = values.length - countValues(definition.subarray(cut), level);
  const others = {
    values: slice(values, 0, valueCut) as LeafVector,
    definition: definition.subarray(0, cut),
    repetition: repetition.subarray(0, cut),
  };
  const last = {
    values: during(undefined, () => keptVector(slice(values, valueCut, values.length))) as LeafVector,
    definition: definition.slice(cut),
    repetition: repetition.slice(cut),
  };
  return [others, last];
}

/**
 * The branch of a chunk that has `slotCount` slots, about a page at a time. A row of lists may go on in the next page,
 * so the last row of a page waits for that.
 */
export function* assembledPages(pages: Iterable<Shredded>, column: LeafColumn, slotCount: number): Iterable<Vector> {
  let slotsLeft = slotCount;
  let waiting: Shredded | undefined;
  for (const page of pages) {
    slotsLeft -= page.definition.length;
    const slots = waiting ? joined(waiting, page) : page;
    if (!isInList(column) || slotsLeft <= 0) {
      yield assembled(slots, column);
      continue;
    }
    const [whole, last] = partLastRow(slots, column.level);
    waiting = last;
    if (whole.definition.length > 0) yield assembled(whole, column);
  }
}
