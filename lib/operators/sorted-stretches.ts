import { concatBatches } from "../columns/concat.js";
import { kept } from "../columns/keep.js";
import { briefly } from "../columns/loan.js";
import { rowsBefore, rowsUpTo } from "../columns/order.js";
import { sliceBatch } from "../columns/take.js";
import { countRows, type Batch } from "../columns/vector.js";
import type { Projection } from "./evaluate.js";
import { RowBuffer } from "./memory/row-buffer.js";
import type { TaskMemory } from "./memory/task-memory.js";
import type { Input } from "./operator.js";

/** Sorted rows, among which are all that have their keys. Only one key's rows can fill several batches. */
export interface Stretch {
  readonly rows: RowBuffer;
  /** The last row's keys. */
  readonly end: Batch;
  /** For a full join, which rows of each batch have found a partner. */
  readonly matched: Uint8Array[];
}

/** Cuts rows in ascending order where their key changes, about once a batch. The reader releases each stretch. */
export async function* stretchesOf(input: Input, readKeys: Projection, memory: TaskMemory): AsyncGenerator<Stretch> {
  /** The rows of `batch` from `start` up to `end`, after those `carried` over. */
  const stretchOf = (batch: Batch, start: number, end: number, carried: Iterable<Batch> = []): Stretch | undefined =>
    briefly(() => {
      const pieces = [...carried, sliceBatch(batch, start, end)].filter(({ length }) => length > 0);
      const length = countRows(pieces);
      if (length === 0) return undefined;
      const [all, rows] = [concatBatches(pieces, input.columns), new RowBuffer(input.columns, memory)];
      rows.add(all);
      return { rows, end: kept(readKeys(sliceBatch(all, length - 1, length))), matched: [] };
    });

  /** The last key seen, whose rows may go on in the next batch. */
  let open: Stretch | undefined;
  for await (const batch of input.batches) {
    const keys = readKeys(batch);
    let start = 0;
    const firstNew = open ? rowsUpTo(keys, open.end) : 0;
    if (open && (firstNew === batch.length || open.rows.batchCount > 1)) {
      if (firstNew > 0) open.rows.add(sliceBatch(batch, 0, firstNew));
      if (firstNew === batch.length) continue;
      yield open;
      [open, start] = [undefined, firstNew];
    }
    const lastKeyStart = rowsBefore(keys, keys);
    const closed = stretchOf(batch, start, lastKeyStart, open?.rows.batches());
    open?.rows.release();
    if (closed) yield closed;
    open = stretchOf(batch, lastKeyStart, batch.length);
  }
  if (open) yield open;
}
