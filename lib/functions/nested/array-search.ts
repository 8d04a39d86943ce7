import { sharedValidity, validInBoth } from "../../columns/booleans.js";
import { newArray } from "../../columns/arrays.js";
import { listBounds, ownersOf, type ListBounds } from "../../columns/elements.js";
import { columnsIn } from "../../columns/kernel-columns.js";
import { addressOf, intsFrom, kernels } from "../../columns/kernels.js";
import { firstInGroups } from "../../columns/order.js";
import { compact, takeOrNull, takeValues } from "../../columns/take.js";
import {
  allocate,
  entryCount,
  markNull,
  wordsOf,
  type ListVector,
  type Validity,
  type Vector,
} from "../../columns/vector.js";
import { always, type Definitions, type VectorFunction } from "../definition.js";
import { nullableOrHoldsNull, searching } from "./arrays.js";
import { comparingElements, taking } from "./typing.js";

// Functions that look for an element in each array. They compare within the child vector, and make no JavaScript value.

/** What `findInLists` gives for a list that lacks the value but has a null. kernels/lists.ts has the same number. */
const NOT_FOUND_AMONG_NULLS = -2;

/** Drops the lists that no row uses if they are most, as after a selective filter, since kernels take whole vectors. */
export const withFewUnused = (lists: ListVector): ListVector =>
  entryCount(lists.entries) > 2 * lists.length ? compact(lists) : lists;

/** For each row, the position of the first of its `elements` that equals its `wanted` value, or a negative number. */
export function findInLists(elements: Vector, { starts, sizes }: ListBounds, wanted: Vector): Int32Array {
  const { length } = wanted;
  return intsFrom(length, (found) =>
    kernels.findInLists(columnsIn([elements]), addressOf(starts), addressOf(sizes), columnsIn([wanted]), length, found),
  );
}

const arrayContains: VectorFunction = {
  signature: taking(2, 2, (types, mode, args) =>
    types.includes("void")
      ? { condition: "NULL_TYPE", problem: "an argument is a NULL with no type" }
      : searching("boolean").resolve(types, mode, args),
  ),
  nullable: nullableOrHoldsNull,
  propagatesNull: true,
  forVectors:
    (_, [evaluateLists, evaluateWanted]) =>
    (rows) => {
      const { length } = rows;
      const lists = withFewUnused(evaluateLists(rows) as ListVector);
      const wanted = evaluateWanted(rows);
      const found = findInLists(lists.entries.elements, listBounds(lists), wanted);
      const values = newArray(Uint8Array, length);
      let unknown: Validity = null;
      for (let row = 0; row < length; row++) {
        values[row] = Number(found[row] >= 0);
        if (found[row] === NOT_FOUND_AMONG_NULLS) unknown = markNull(unknown, row, length);
      }
      return { type: "boolean", length, validity: validInBoth(sharedValidity([lists, wanted]), unknown), values };
    },
};

const arrayPosition: VectorFunction = {
  signature: searching("long"),
  propagatesNull: true,
  forVectors:
    (_, [evaluateLists, evaluateWanted]) =>
    (rows) => {
      const { length } = rows;
      const lists = withFewUnused(evaluateLists(rows) as ListVector);
      const wanted = evaluateWanted(rows);
      const bounds = listBounds(lists);
      const found = findInLists(lists.entries.elements, bounds, wanted);
      const values = allocate("long", length);
      const words = wordsOf(values);
      for (let row = 0; row < length; row++) if (found[row] >= 0) words[2 * row] = found[row] - bounds.starts[row] + 1;
      return { type: "long", length, validity: sharedValidity([lists, wanted]), values };
    },
};

/** The element that sorts first in a direction, leaving out nulls. */
function extreme(ascending: boolean): VectorFunction {
  return {
    signature: comparingElements((element) => element),
    nullable: always,
    propagatesNull: true,
    forVectors:
      (_, [evaluate]) =>
      (rows) => {
        const { entries, codes, validity } = withFewUnused(evaluate(rows) as ListVector);
        const { offsets, elements } = entries;
        const direction = { ascending, nullsFirst: false };
        const best = firstInGroups(elements, direction, ownersOf(offsets), entryCount(entries));
        const [picked] = takeOrNull([elements], codes ? takeValues(best, codes) : best);
        return { ...picked, validity: validInBoth(validity, picked.validity) };
      },
  };
}

export const arraySearchFunctions: Definitions = {
  array_contains: arrayContains,
  array_position: arrayPosition,
  array_min: extreme(true),
  array_max: extreme(false),
};
