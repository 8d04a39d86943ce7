// Cuts a window's sorted input so that no group is split. A group is the rows with equal `partitionBy` keys, which
// Spark calls a window partition. A batch may end in the middle of a group, so its last group is held until the key
// changes.

import { ASCENDING } from "../../columns/kernel-columns.js";
import { lastRunStart, rowComparator, runsOfEqual, type Spans } from "../../columns/order.js";
import { sliceBatch } from "../../columns/take.js";
import type { Batch } from "../../columns/vector.js";
import type { WindowRows } from "../../functions/definition.js";
import { keysOf, type Expression, type SortOrder } from "../../plan/expression.js";
import { own, view, withColumns, type BorrowedBatches } from "../memory/borrowed.js";
import { HeldGroup } from "../memory/held-group.js";
import { produceInBatches } from "../memory/streams.js";
import type { TaskMemory } from "../memory/task-memory.js";
import { projectionOver, type OperatorInput } from "../operator.js";

export interface WindowKeys {
  readonly keys: readonly Expression[];
  readonly orders: readonly SortOrder[];
}

/** What an operator does with whole groups. */
export interface GroupWork {
  readonly compute: (batch: Batch, rows: WindowRows) => Batch;
  /** About the memory that `compute` takes for each row. */
  readonly bytesPerRow: number;
}

/** The spans of each row's group and of its peers, and the scratch space for finding them. */
const SPAN_BYTES_PER_ROW = 24;

/** Whether the first rows of two batches are equal in their first `count` columns. */
export function isSameKey(a: Batch, b: Batch, count: number): boolean {
  const columns = a.columns.slice(0, count);
  const directions = columns.map(() => ASCENDING);
  return rowComparator(columns, b.columns, directions)(0, 0) === 0;
}

/** Calls `compute` with one or more whole groups at a time, and passes on what it returns. */
export async function* mapWholeGroups(
  input: OperatorInput,
  { keys, orders }: WindowKeys,
  { compute, bytesPerRow }: GroupWork,
  memory: TaskMemory,
): BorrowedBatches {
  const readKeys = projectionOver(input, keys);
  const readKeysAndOrder = projectionOver(input, [...keys, ...keysOf(orders)]);
  const computeGroups = (batch: Batch): Batch => compute(batch, windowRows(readKeysAndOrder(batch), keys.length));
  const lastKeyOf = (rows: Batch): Batch => own(readKeys(sliceBatch(rows, rows.length - 1, rows.length)));

  const unfinished = new HeldGroup(input.columns, SPAN_BYTES_PER_ROW + bytesPerRow, memory);
  let unfinishedKey: Batch | undefined;
  for await (const batch of input.batches) {
    const lastGroupStart = withColumns(batch, (rows) => lastRunStart(readKeys(rows)));
    const lastKey = lastKeyOf(view(batch));
    if (lastGroupStart > 0 || (unfinishedKey && !isSameKey(unfinishedKey, lastKey, keys.length))) {
      yield* produceInBatches(() => {
        const finished = unfinished.concatenated(sliceBatch(view(batch), 0, lastGroupStart));
        return computeGroups(finished);
      });
      unfinished.release();
    }
    unfinished.add(batch, (rows) => sliceBatch(rows, lastGroupStart, rows.length));
    unfinishedKey = lastKey;
  }
  if (unfinishedKey) yield* produceInBatches(() => computeGroups(unfinished.concatenated()));
  unfinished.release();
}

/** Finds each row's group, and its peers: the rows of the group that tie with it in the window's order. */
export function windowRows({ length, columns }: Batch, keyCount: number): WindowRows {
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
