import { offsetsOf, ownersOf } from "../../columns/elements.js";
import { ASCENDING, type Direction } from "../../columns/kernel-columns.js";
import { runsOfEqual, sortedRows } from "../../columns/order.js";
import { trueRows } from "../../columns/select.js";
import { compact, take, takeValues } from "../../columns/take.js";
import { newArray } from "../../columns/arrays.js";
import { entryCount, type ListEntries, type ListVector, type Vector } from "../../columns/vector.js";
import { isFractional } from "../../values/type-traits.js";
import { elementType } from "../../values/types.js";
import type { Shortcut, Shortcuts } from "./shortcut.js";

// Functions of one array, for whole batches. They work on the child vector of the elements, with the row of each
// as a first key.

/** Makes new entries for the lists that the rows use. The rows keep their codes and their nulls. */
function changingEntries(change: (entries: ListEntries) => ListEntries): Shortcut {
  return ([operand]) => {
    if ("constant" in operand) return undefined;
    const lists = compact(operand as ListVector);
    return { ...lists, entries: change(lists.entries) };
  };
}

/** The keys that sort the elements within each list. */
function keysOf({ offsets, elements }: ListEntries): Vector[] {
  return [{ type: "int", length: elements.length, validity: null, values: ownersOf(offsets) }, elements];
}

function sorting(direction: Direction): Shortcut {
  return changingEntries((entries) => {
    const { offsets, elements } = entries;
    const order = sortedRows(keysOf(entries), [ASCENDING, direction], elements.length);
    return { offsets, elements: compact(take(elements, order)) };
  });
}

/** The sort keeps ties in their order, so each run of equal elements begins with the one that came first. */
function withoutRepeats(entries: ListEntries): ListEntries {
  const { offsets, elements } = entries;
  const { length } = elements;
  const keys = keysOf(entries);
  const order = sortedRows(keys, [ASCENDING, ASCENDING], length);
  const { starts } = runsOfEqual(
    keys.map((key) => take(key, order)),
    length,
  );
  const isFirst = newArray(Uint8Array, length);
  for (let place = 0; place < length; place++) isFirst[order[place]] = Number(starts[place] === place);
  const kept = trueRows({ type: "boolean", length, validity: null, values: isFirst });
  const keptOwners = takeValues(ownersOf(offsets), kept);
  return { offsets: offsetsOf(keptOwners, entryCount(entries)), elements: compact(take(elements, kept)) };
}

export const arrayShortcuts: Shortcuts = {
  "array_sort()": () => sorting({ ascending: true, nullsFirst: false }),
  sort_array({ args: [, flag] }) {
    if (flag.kind !== "literal" || typeof flag.value !== "boolean") return undefined;
    return sorting({ ascending: flag.value, nullsFirst: flag.value });
  },
  // Spark tells 0.0 from -0.0 here, and the sort does not.
  array_distinct: ({ type }) => (isFractional(elementType(type)) ? undefined : changingEntries(withoutRepeats)),
};
