// Finds each row's frame: the rows of its group that a window function reads for it. A ROWS frame counts rows from the
// current one. A RANGE frame measures distance in the order's key, so rows that tie have the same frame.

import { newArray } from "../../columns/arrays.js";
import { addressOf, intsFrom, kernels } from "../../columns/kernels.js";
import type { Spans } from "../../columns/order.js";
import { isValid, presentReader, type Vector } from "../../columns/vector.js";
import { intervalAdder } from "../../functions/dates/shifts.js";
import type { WindowRows } from "../../functions/definition.js";
import type { WindowCall } from "../../plan/expression.js";
import { boundsOf, type FrameBound } from "../../plan/window-frame.js";
import { isInterval } from "../../values/intervals.js";
import { addExact, multiplyExact } from "../../values/long.js";
import type { DataType, Long } from "../../values/types.js";
import { comparatorFor, isDatetime } from "../../values/type-traits.js";

/** The key that lies a bound's distance after a given key, or with a `sign` of -1 before it. */
function keyMover(type: DataType, bound: FrameBound, sign: number, zone?: string): (key: Long) => Long {
  const { value, type: unit } = typeof bound === "object" ? bound : { value: bound, type };
  if (type === "double") return (key) => Number(key) + sign * Number(value);
  if (type === "float") return (key) => Math.fround(Number(key) + sign * Math.fround(Number(value)));
  const distance = multiplyExact(sign, value);
  const add = isDatetime(type) && isInterval(unit) ? intervalAdder(type, unit, zone) : addExact;
  return (key) => add(key, distance);
}

/**
 * One bound of a RANGE frame. For each row, this is the first row whose key is at least `distance` further along the
 * order, or with `isEnd` more than that. Keys are sorted, so the bound only moves forward.
 */
function rangeBounds(
  { orders: [order], frame }: WindowCall,
  key: Vector,
  rows: WindowRows,
  distance: FrameBound,
  isEnd: boolean,
): Int32Array {
  const read = presentReader(key) as (row: number) => Long;
  const { validity } = key;
  const { starts, ends } = rows.groups;
  const compare = comparatorFor(key.type);
  const sign = order.ascending ? 1 : -1;
  const moved = keyMover(key.type, distance, sign, frame.zone);
  const bounds = newArray(Int32Array, rows.length);
  const peerBounds = (): Int32Array => (isEnd ? rows.peers.ends : rows.peers.starts);
  const isBefore = (row: number, edge: Long): boolean =>
    isValid(validity, row) ? sign * compare(read(row), edge) < Number(isEnd) : order.nullsFirst;
  let bound = 0;
  for (let row = 0; row < rows.length; row++) {
    // A null is at no distance from any value, so its frame is the other nulls.
    if (!isValid(validity, row)) {
      bound = peerBounds()[row];
      bounds[row] = bound;
      continue;
    }
    const edge = moved(read(row));
    bound = Math.max(bound, starts[row]);
    while (bound < ends[row] && isBefore(bound, edge)) bound++;
    bounds[row] = bound;
  }
  return bounds;
}

/** One bound of a ROWS frame: the row that is `distance` after each row, but within its group. */
function rowBounds({ starts, ends }: Spans, distance: number): Int32Array {
  const { length } = starts;
  // No group is longer than all the rows, and a shorter distance fits an int.
  const within = Math.min(Math.max(distance, -length), length);
  return intsFrom(length, (bounds) =>
    kernels.findRowBounds(addressOf(starts), addressOf(ends), length, within, bounds),
  );
}

/** The rows in each row's frame. `firstKey` gives the values of the order's first key. */
export function framesOf(call: WindowCall, rows: WindowRows, firstKey: () => Vector): Spans {
  const { groups } = rows;
  const bounds = (distance: number, offset: FrameBound, isEnd: boolean): Int32Array => {
    if (!Number.isFinite(distance)) return distance < 0 ? groups.starts : groups.ends;
    if (call.frame.unit === "rows") return rowBounds(groups, distance + Number(isEnd));
    if (distance === 0) return isEnd ? rows.peers.ends : rows.peers.starts;
    return rangeBounds(call, firstKey(), rows, offset, isEnd);
  };
  const [from, to] = boundsOf(call.frame);
  return { starts: bounds(call.frame.from, from, false), ends: bounds(call.frame.to, to, true) };
}
