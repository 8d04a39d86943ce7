// Ranks a window's rows as they pass. `row_number`, `rank` and `dense_rank` depend only on the rows before, so no group
// is held, however large. Each batch is ranked as if it began a group, and its first group is then moved on by what the
// earlier batches had of it:
//
//   order key         5  7 | 7  8
//   rank by batch     1  2 | 1  2
//   rank              1  2 | 2  4

import { sliceBatch } from "../../columns/take.js";
import type { Batch, FixedVector, Vector } from "../../columns/vector.js";
import type { WindowFunction, WindowRows } from "../../functions/definition.js";
import { windowFunctionNamed } from "../../functions/registry.js";
import { keysOf, type WindowCall } from "../../plan/expression.js";
import { own } from "../memory/borrowed.js";
import { projectionOver, type OperatorInput } from "../operator.js";
import { isSameKey, windowRows, type WindowKeys } from "./groups.js";

/** The last row of the batch before. */
interface LastRow {
  /** Its partition keys, and then the keys of its order. */
  readonly keys: Batch;
  readonly rowNumber: number;
  /** What each call gave it. */
  readonly ranks: readonly number[];
}

/** Where a batch takes up a group from the batch before. */
interface Seam {
  readonly rowsBefore: number;
  readonly lastRank: number;
  /** Whether the rows on its two sides tie in the order. */
  readonly isTie: boolean;
}

function moveOn(ranks: Int32Array, name: string, rows: WindowRows, { rowsBefore, lastRank, isTie }: Seam): void {
  const shift = name === "dense_rank" ? lastRank - Number(isTie) : rowsBefore;
  const groupEnd = rows.groups.ends[0];
  for (let row = 0; row < groupEnd; row++) ranks[row] += shift;
  if (name === "rank" && isTie) ranks.fill(lastRank, 0, rows.peers.ends[0]);
}

const intsOf = (ranks: Vector): Int32Array => (ranks as FixedVector).values as Int32Array;

/** Gives a function that is shown each batch in turn, and gives a column of ranks for each call. */
export function ranker(
  input: OperatorInput,
  { keys, orders }: WindowKeys,
  calls: readonly WindowCall[],
): (batch: Batch) => Vector[] {
  const readKeysAndOrder = projectionOver(input, [...keys, ...keysOf(orders)]);
  let last: LastRow | undefined;
  return (batch) => {
    const { length } = batch;
    const ownKeys = readKeysAndOrder(batch);
    const rows = windowRows(ownKeys, keys.length);
    const before = last && isSameKey(last.keys, ownKeys, keys.length) ? last : undefined;
    const isTie = before !== undefined && isSameKey(before.keys, ownKeys, ownKeys.columns.length);
    const columns = calls.map((call, index) => {
      const ranks = (windowFunctionNamed(call.name) as WindowFunction).overWindow(call, [], rows, () => rows.groups);
      if (before)
        moveOn(intsOf(ranks), call.name, rows, { rowsBefore: before.rowNumber, lastRank: before.ranks[index], isTie });
      return ranks;
    });
    const lastGroupStart = rows.groups.starts[length - 1];
    last = {
      keys: own(sliceBatch(ownKeys, length - 1, length)),
      rowNumber: length - lastGroupStart + (before && lastGroupStart === 0 ? before.rowNumber : 0),
      ranks: columns.map((ranks) => intsOf(ranks)[length - 1]),
    };
    return columns;
  };
}
