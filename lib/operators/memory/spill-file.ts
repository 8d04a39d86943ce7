import { appendFileSync } from "node:fs";
import { decodeBlock, encodeBlock } from "../../columns/block.js";
import { blocksIn } from "../../columns/block-file.js";
import { kept } from "../../columns/keep.js";
import { briefly, Loan } from "../../columns/loan.js";
import type { Batch } from "../../columns/vector.js";
import type { DataType } from "../../values/types.js";
import type { TaskMemory } from "./task-memory.js";

export type ColumnTypes = readonly { readonly type: DataType }[];

/** Writes batches to a file that lasts as long as the task, and gives them back as often as they are iterated. */
export function spilled(batches: Iterable<Batch>, columns: ColumnTypes, memory: TaskMemory): Iterable<Batch> {
  const path = memory.newSpillPath();
  let size = 0;
  for (const batch of batches) {
    const block = briefly(() => encodeBlock(batch));
    appendFileSync(path, block);
    size += block.length;
  }
  memory.counters.diskBytesSpilled += size;
  return {
    *[Symbol.iterator]() {
      for (const block of blocksIn(path, 0, size, 8)) yield decodeBlock(block, columns);
    },
  };
}

/** Hands on rows that take `bytes` of memory. If an operator further on needs that, the rest of them wait on disk. */
export function* handedOn(
  batches: Iterable<Batch>,
  bytes: number,
  columns: ColumnTypes,
  memory: TaskMemory,
): Iterable<Batch> {
  let rest = batches[Symbol.iterator]();
  const loan = new Loan();
  const holding = memory.holding(
    () => (rest = spilled({ [Symbol.iterator]: () => rest }, columns, memory)[Symbol.iterator]()),
  );
  try {
    holding.set(bytes);
    for (let next = rest.next(); !next.done; next = rest.next()) {
      // A spill reads on to the end, while this batch is still in use.
      yield kept(next.value, loan);
      loan.end();
    }
  } finally {
    loan.end();
    rest.return?.();
    holding.set(0);
  }
}
