import type { Spans } from "../../columns/order.js";
import { isValid, toValues, type Vector } from "../../columns/vector.js";
import type { WindowRows } from "../../functions/definition.js";
import type { WindowCall } from "../../plan/expression.js";
import { addExact } from "../../values/long.js";
import { type Long } from "../../values/types.js";
import { comparatorFor, isFractional } from "../../values/type-traits.js";

/** For each row, the first row whose key is `distance` further along the order, or with `isEnd` the first beyond that. */
function byValue(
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
  for (let row = 0, at = 0; row < rows.length; row++) {
    // A null has no neighbours but the other nulls.
    if (!isValid(key.validity, row)) {
      at = bounds[row] = (isEnd ? rows.peers.ends : rows.peers.starts)[row];
      continue;
    }
    const edge = isFractional(key.type)
      ? (values[row] as number) + sign * distance
      : addExact(values[row], sign * distance);
    const isBefore = (other: number): boolean =>
      isValid(key.validity, other) ? sign * compare(values[other], edge) < Number(isEnd) : order.nullsFirst;
    for (at = Math.max(at, rows.groups.starts[row]); at < rows.groups.ends[row] && isBefore(at);) at++;
    bounds[row] = at;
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
    return byValue(call, firstKey(), rows, distance, isEnd);
  };
  return { starts: bounds(call.frame.from, false), ends: bounds(call.frame.to, true) };
}
