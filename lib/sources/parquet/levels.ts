import { filledArray, fillWith, newArray } from "../../columns/arrays.js";
import { requireElementsFit } from "../../columns/capacity.js";
import { listBounds, ownersOf, positionsOf } from "../../columns/elements.js";
import { addressOf, intsFrom, kernels, resultAt, scratchBytes, withKernels } from "../../columns/kernels.js";
import { NO_ROW, sequence, take, takeValues } from "../../columns/take.js";
import { isValid, type ListVector, type StructVector, type Vector } from "../../columns/vector.js";
import { isNested, traitsOf } from "../../values/type-traits.js";
import type { LeafColumn } from "./columns.js";
import type { LeafVector } from "./plain.js";

// Shredding takes a nested column apart into its leaves. assemble.ts, which undoes it, explains the levels.

/** A leaf as Parquet stores it: only the values that are there, and levels that say where they go. */
export interface Shredded {
  readonly values: LeafVector;
  /** For each slot, how far down its path is present. A plain column has 1 for a value and 0 for a null. */
  readonly definition: Int32Array;
  /** For each slot, the depth of the list that it goes on with, or 0 where a row begins. */
  readonly repetition: Int32Array;
}

/** For each leaf of a column, in the schema's order, the vectors from the column down to that leaf. */
export function pathsToLeaves(vector: Vector): Vector[][] {
  if (!isNested(vector.type)) return [[vector]];
  const isList = traitsOf(vector.type).storage === "list";
  const children = isList ? [(vector as ListVector).entries.elements] : (vector as StructVector).fields;
  return children.flatMap(pathsToLeaves).map((path) => [vector, ...path]);
}

/**
 * A leaf that is in no list has no repetition levels. A reader also leaves out its definition levels if no row is null.
 */
export const NO_LEVELS = new Int32Array(0);

function shredFlat(vector: LeafVector): Shredded {
  const { validity, length } = vector;
  if (validity === null)
    return { values: vector, definition: fillWith(newArray(Int32Array, length), 1), repetition: NO_LEVELS };
  return withKernels(() => {
    const levels = scratchBytes(4 * length);
    const rows = scratchBytes(4 * length);
    const count = kernels.levelsOfRows(addressOf(validity), length, levels, rows);
    const values = take(vector, resultAt(Int32Array, rows, count)) as LeafVector;
    return { values, definition: resultAt(Int32Array, levels, length), repetition: NO_LEVELS };
  });
}

/** The slots so far, on the way down from a column to its leaf. */
interface Slots {
  /** Each slot's row in the vector that has been reached, or `NO_ROW` if it has ended at a null or an empty list. */
  readonly rows: Int32Array;
  /** A slot that has not ended has the leaf's level. */
  readonly definition: Int32Array;
  readonly repetition: Int32Array;
}

/** Ends the slots in which the vector is null. `level` is the definition level from which it is not. */
function endNulls({ rows, definition }: Slots, { validity }: Vector, level: number): void {
  for (let slot = 0; validity !== null && slot < rows.length; slot++) {
    if (rows[slot] === NO_ROW || isValid(validity, rows[slot])) continue;
    rows[slot] = NO_ROW;
    definition[slot] = level - 1;
  }
}

/** Gives each list a slot for each of its elements, and ends the slot of an empty one. `depth` counts this list too. */
function enterLists(slots: Slots, lists: ListVector, level: number, depth: number): Slots {
  const { starts, sizes } = listBounds(lists);
  const { length } = slots.rows;
  const offsets = newArray(Int32Array, length + 1);
  const firstRows = newArray(Int32Array, length);
  offsets[0] = 0;
  for (let slot = 0; slot < length; slot++) {
    const row = slots.rows[slot];
    const size = row === NO_ROW ? 0 : sizes[row];
    if (row !== NO_ROW && size === 0) slots.definition[slot] = level;
    firstRows[slot] = size === 0 ? NO_ROW : starts[row];
    const end = offsets[slot] + Math.max(1, size);
    requireElementsFit(end);
    offsets[slot + 1] = end;
  }
  const repetition = fillWith(newArray(Int32Array, offsets[length]), depth);
  for (let slot = 0; slot < length; slot++) repetition[offsets[slot]] = slots.repetition[slot];
  return {
    rows: positionsOf(offsets, firstRows),
    definition: takeValues(slots.definition, ownersOf(offsets)),
    repetition,
  };
}

/** Starts with a slot for each row, and takes them all down through each struct and list in turn. */
function shredNested(path: readonly Vector[], { enclosures, level }: LeafColumn): Shredded {
  const { length } = path[0];
  let slots: Slots = {
    rows: sequence(0, length),
    definition: fillWith(newArray(Int32Array, length), level),
    repetition: filledArray(Int32Array, length),
  };
  let depth = 0;
  for (const [step, enclosure] of enclosures.entries()) {
    endNulls(slots, path[step], enclosure.level);
    if (enclosure.kind === "struct") continue;
    depth++;
    slots = enterLists(slots, path[step] as ListVector, enclosure.level, depth);
  }
  const leaf = path[enclosures.length];
  endNulls(slots, leaf, level);
  const { rows, definition, repetition } = slots;
  const leafRows = intsFrom(rows.length, (kept) =>
    kernels.keepSlotsAbove(addressOf(rows), addressOf(definition), rows.length, level - 1, kept),
  );
  return { values: take(leaf, leafRows) as LeafVector, definition, repetition };
}

export const shredded = (path: readonly Vector[], column: LeafColumn): Shredded =>
  path.length === 1 ? shredFlat(path[0] as LeafVector) : shredNested(path, column);
