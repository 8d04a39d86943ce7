import { fileSystem } from "#platform";
import { decodeBlock } from "../../columns/block.js";
import { blocksIn } from "../../columns/block-file.js";
import { Loan } from "../../columns/loan.js";
import type { DataType } from "../../values/types.js";
import { lend, own, toBlock, type AnyBatch, type BorrowedBatch, type OwnedBatch } from "./borrowed.js";
import type { TaskMemory } from "./task-memory.js";

export type ColumnTypes = readonly { readonly type: DataType }[];

/** Writes batches to a file that lasts as long as the task. The result reads them back each time it is iterated. */
export function spillToFile(
  batches: Iterable<AnyBatch>,
  columns: ColumnTypes,
  memory: TaskMemory,
): Iterable<OwnedBatch> {
  const path = memory.newSpillPath();
  let size = 0;
  for (const batch of batches) {
    const block = toBlock(batch);
    fileSystem.append(path, block);
    size += block.length;
  }
  memory.counters.diskBytesSpilled += size;
  return {
    *[Symbol.iterator]() {
      // Each block is read into a new array on the heap, which its batch then owns.
      for (const block of blocksIn(path, 0, size)) yield decodeBlock(block, columns) as OwnedBatch;
    },
  };
}

/**
 * Passes on the output of a sort or an aggregate, which takes `bytes` of memory until it has all been read. If a later
 * operator needs that memory, the unread batches are spilled and come back from disk.
 */
export function* spillableOutput(
  batches: Iterable<AnyBatch>,
  bytes: number,
  columns: ColumnTypes,
  memory: TaskMemory,
): Iterable<BorrowedBatch> {
  let unread = batches[Symbol.iterator]();
  const loan = new Loan();
  const reservation = memory.reserve(() => {
    const file = spillToFile({ [Symbol.iterator]: () => unread }, columns, memory);
    unread = file[Symbol.iterator]();
  });
  try {
    reservation.resize(bytes);
    for (let next = unread.next(); !next.done; next = unread.next()) {
      // The reader gets a copy, because a spill reads `batches` to their end while this batch is still in use.
      yield lend(own(next.value, loan));
      loan.end();
    }
  } finally {
    loan.end();
    unread.return?.();
    reservation.release();
  }
}
