// Finds each row's frame: the rows of its group that a window function reads for it. A ROWS frame counts rows from the
// current one. A RANGE frame measures distance in the order's key, so rows that tie have the same frame.

import type { Spans } from "../../columns/order.js";
import { isValid, toValues, type Vector } from "../../columns/vector.js";
import type { WindowRows } from "../../functions/definition.js";
import type { WindowCall } from "../../plan/expression.js";
import { addExact } from "../../values/long.js";
import { type Long } from "../../values/types.js";
import { comparatorFor, isFractional } from "../../values/type-traits.js";

/**
 * One bound of a RANGE frame. For each row, this is the first row whose key is at least `distance` further along the
 * order, or with `isEnd` more than that. Keys are sorted, so the bound only moves forward.
 */
function rangeBounds(
  { orders: [order] }: WindowCall,
  key: Vector,
  rows: WindowRows,
  distance: number,
  isEnd: boolean,
): Int32Array {
  const values = toValues(key) as Long[];
  const compare = comparatorFor(key.type);
  const sign = order.ascending ? 1 : -1;
  const bounds = new Int32Array(rows.length);
  const peerBounds = (): Int32Array => (isEnd ? rows.peers.ends : rows.peers.starts);
  let bound = 0;
  for (let row = 0; row < rows.length; row++) {
    // A null is at no distance from any value, so its frame is the other nulls.
    if (!isValid(key.validity, row)) {
      bound = peerBounds()[row];
      bounds[row] = bound;
      continue;
    }
    const edge = isFractional(key.type)
      ? (values[row] as number) + sign * distance
      : addExact(values[row], sign * distance);
    const isBefore = (other: number): boolean =>
      isValid(key.validity, other) ? sign * compare(values[other], edge) < Number(isEnd) : order.nullsFirst;
    bound = Math.max(bound, rows.groups.starts[row]);
    while (bound < rows.groups.ends[row] && isBefore(bound)) bound++;
    bounds[row] = bound;
  }
  return bounds;
}

/** The rows in each row's frame. `firstKey` gives the values of the order's first key. */
export function framesOf(call: WindowCall, rows: WindowRows, firstKey: () => Vector): Spans {
  const { groups } = rows;
  const bounds = (distance: number, isEnd: boolean): Int32Array => {
    if (!Number.isFinite(distance)) return distance < 0 ? groups.starts : groups.ends;
    if (call.frame.unit === "rows")
      return groups.starts.map((start, row) =>
        Math.min(Math.max(row + distance + Number(isEnd), start), groups.ends[row]),
      );
    if (distance === 0) return isEnd ? rows.peers.ends : rows.peers.starts;
    return rangeBounds(call, firstKey(), rows, distance, isEnd);
  };
  return { starts: bounds(call.frame.from, false), ends: bounds(call.frame.to, true) };
}
