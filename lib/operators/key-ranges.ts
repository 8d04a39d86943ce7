// The buffered side of a sort-merge join, cut so that no key is split. A batch may end in the middle of a key, so the
// rows of its last key are carried over to the next range.
//
//   batches   [1 1 2 3] [3 4 5 5] [5 5 5 5] [5 6]
//   ranges    [1 1 2] [3 3 4] [5 5 5 5 5 5 5] [6]

import { concatBatches } from "../columns/concat.js";
import { rowsBefore, rowsUpTo } from "../columns/order.js";
import { sliceBatch } from "../columns/take.js";
import type { Batch } from "../columns/vector.js";
import type { Projection } from "./evaluate.js";
import { own, sliceRows, view, type BorrowedBatch, type OwnedBatch } from "./memory/borrowed.js";
import { RowBuffer } from "./memory/row-buffer.js";
import type { TaskMemory } from "./memory/task-memory.js";
import type { OperatorInput } from "./operator.js";

/** All the rows of some consecutive keys. A range that fills several batches has only one key. */
export interface KeyRange {
  readonly rows: RowBuffer;
  /** One row, with the range's greatest key. */
  readonly lastKey: OwnedBatch;
  /** For a full outer join, which rows of each batch have found a match. */
  readonly matched: Uint8Array[];
}

/** Cuts rows in ascending order where their key changes, about once a batch. The caller releases each range's rows. */
export async function* keyRanges(
  input: OperatorInput,
  readKeys: Projection,
  memory: TaskMemory,
): AsyncGenerator<KeyRange> {
  /** A range of the `carried` rows, followed by those of `batch` from `start` up to `end`. */
  function newRange(batch: BorrowedBatch, keys: Batch, start: number, end: number, carried?: RowBuffer): KeyRange {
    const rows = new RowBuffer(input.columns, memory);
    rows.add(batch, (all) => {
      const pieces = [...(carried?.batches() ?? []), sliceBatch(all, start, end)];
      return concatBatches(pieces, input.columns);
    });
    carried?.release();
    return { rows, lastKey: own(sliceBatch(keys, end - 1, end)), matched: [] };
  }

  /** The rows of the last key seen, which may go on in the next batch. */
  let open: KeyRange | undefined;
  for await (const batch of input.batches) {
    const keys = readKeys(view(batch));
    let start = 0;
    if (open) {
      // A key that fills a whole batch gets a range to itself, which grows a batch at a time.
      const firstNewKey = rowsUpTo(keys, open.lastKey);
      if (firstNewKey === batch.length) {
        open.rows.add(batch);
        continue;
      }
      if (open.rows.batchCount > 1) {
        if (firstNewKey > 0) open.rows.add(sliceRows(batch, 0, firstNewKey));
        yield open;
        open = undefined;
        start = firstNewKey;
      }
    }
    const lastKeyStart = rowsBefore(keys, keys);
    if (lastKeyStart > start) yield newRange(batch, keys, start, lastKeyStart, open?.rows);
    else if (open) yield open;
    open = newRange(batch, keys, lastKeyStart, batch.length);
  }
  if (open) yield open;
}
