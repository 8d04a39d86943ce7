// Cuts a window's sorted input so that no group is split. A group is the rows with equal `partitionBy` keys, which
// Spark calls a window partition. A batch may end in the middle of a group, so its last group is held until the key
// changes.

import { lastRunStart, runsOfEqual, type Spans } from "../../columns/order.js";
import { sliceBatch } from "../../columns/take.js";
import type { Batch } from "../../columns/vector.js";
import type { WindowRows } from "../../functions/definition.js";
import { keysOf, type Expression, type SortOrder } from "../../plan/expression.js";
import { view, withColumns, type BorrowedBatches } from "../memory/borrowed.js";
import { HeldRows } from "../memory/held-rows.js";
import { produceInBatches } from "../memory/streams.js";
import { projectionOver, type OperatorInput } from "../operator.js";

/** Calls `compute` with one or more whole groups at a time, and passes on what it returns. */
export async function* mapWholeGroups(
  input: OperatorInput,
  { keys, orders }: { readonly keys: readonly Expression[]; readonly orders: readonly SortOrder[] },
  compute: (batch: Batch, rows: WindowRows) => Batch,
): BorrowedBatches {
  const readKeys = projectionOver(input, keys);
  const readKeysAndOrder = projectionOver(input, [...keys, ...keysOf(orders)]);
  const computeGroups = (batch: Batch): Batch => compute(batch, windowRows(readKeysAndOrder(batch), keys.length));

  const unfinished = new HeldRows(input.columns);
  for await (const batch of input.batches) {
    const lastGroupStart = withColumns(batch, (rows) => lastRunStart(readKeys(rows)));
    if (lastGroupStart > 0) {
      yield* produceInBatches(() => {
        const finished = unfinished.concatenated(sliceBatch(view(batch), 0, lastGroupStart));
        return computeGroups(finished);
      });
      unfinished.release();
    }
    unfinished.add(batch, (rows) => sliceBatch(rows, lastGroupStart, rows.length));
  }
  if (unfinished.rowCount > 0) yield* produceInBatches(() => computeGroups(unfinished.concatenated()));
  unfinished.release();
}

/** Finds each row's group, and its peers: the rows of the group that tie with it in the window's order. */
function windowRows({ length, columns }: Batch, keyCount: number): WindowRows {
  let peers: Spans | undefined;
  return {
    length,
    groups: runsOfEqual(columns.slice(0, keyCount), length),
    get peers() {
      peers ??= runsOfEqual(columns, length);
      return peers;
    },
  };
}
