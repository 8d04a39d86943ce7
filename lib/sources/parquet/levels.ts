import { fillWith, newArray } from "../../columns/arrays.js";
import { listSize, listStart } from "../../columns/elements.js";
import { addressOf, kernels, resultAt, scratchBytes, withKernels } from "../../columns/kernels.js";
import { take } from "../../columns/take.js";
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

/** A leaf that is in no list has no repetition levels. A reader also leaves out its definition levels if no row is null. */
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

/** Walks down from each row. A slot is added wherever the walk ends: at a value, a null or an empty list. */
function shredNested(path: readonly Vector[], { enclosures, level }: LeafColumn): Shredded {
  const definition: number[] = [];
  const repetition: number[] = [];
  const leafRows: number[] = [];

  function addSlot(defined: number, repeats: number): void {
    definition.push(defined);
    repetition.push(repeats);
  }

  /** `lists` counts the lists that the walk is in. */
  function walk(step: number, row: number, repeats: number, lists: number): void {
    const vector = path[step];
    const isLeaf = step === enclosures.length;
    const presentLevel = isLeaf ? level : enclosures[step].level;
    if (!isValid(vector.validity, row)) return addSlot(presentLevel - 1, repeats);
    if (isLeaf) {
      leafRows.push(row);
      return addSlot(level, repeats);
    }
    if (enclosures[step].kind === "struct") return walk(step + 1, row, repeats, lists);
    const size = listSize(vector as ListVector, row);
    if (size === 0) return addSlot(presentLevel, repeats);
    const start = listStart(vector as ListVector, row);
    for (let index = 0; index < size; index++)
      walk(step + 1, start + index, index === 0 ? repeats : lists + 1, lists + 1);
  }

  for (let row = 0; row < path[0].length; row++) walk(0, row, 0, 0);
  return {
    values: take(path[enclosures.length], Int32Array.from(leafRows)) as LeafVector,
    definition: Int32Array.from(definition),
    repetition: Int32Array.from(repetition),
  };
}

export const shredded = (path: readonly Vector[], column: LeafColumn): Shredded =>
  path.length === 1 ? shredFlat(path[0] as LeafVector) : shredNested(path, column);
