// The side of a hash join that is held whole, arranged for looking up by key. Spark calls it a HashedRelation.
//
// A hash table numbers the distinct keys from 0, and an index lists the rows that have each number. With no keys at
// all, every row has number 0 and is a candidate for every streamed row, which makes the join a nested loop.

import { copyInto, filledArray, newArray } from "../../columns/arrays.js";
import { decodeBlocks } from "../../columns/block.js";
import { addressOf, changeInKernel, intsFrom, kernels } from "../../columns/kernels.js";
import { KeyTable } from "../../columns/key-table.js";
import { briefly, during, Loan } from "../../columns/loan.js";
import { spansFrom } from "../../columns/order.js";
import { batchBytes } from "../../columns/size.js";
import { sliceBatch } from "../../columns/take.js";
import { BATCH_ROWS, isValid, type Batch } from "../../columns/vector.js";
import type { Attribute, Expression } from "../../plan/expression.js";
import { SparkError } from "../../values/errors.js";
import { formatBytes } from "../../values/format.js";
import { compileProjection } from "../evaluate.js";
import type { Candidates } from "../join-pairs.js";
import type { OperatorInput } from "../operator.js";
import { view, type OwnedBatch } from "./borrowed.js";
import { HeldRows } from "./held-rows.js";
import type { TaskMemory } from "./task-memory.js";

/** The rows with key number `k` are `rows[offsets[k]..offsets[k + 1]]`. */
interface RowIndex {
  readonly rows: Int32Array;
  readonly offsets: Int32Array;
}

/** Rows whose number is negative are left out. */
function indexRows(numbers: Int32Array, keyCount: number): RowIndex {
  const offsets = filledArray(Int32Array, keyCount + 2);
  const rows = intsFrom(numbers.length, (listed) => {
    let count = 0;
    changeInKernel(offsets, (starts) => {
      count = kernels.indexRows(addressOf(numbers), numbers.length, keyCount, starts, listed);
    });
    return count;
  });
  return { rows, offsets };
}

/** The most memory that a build side may take, and the error if it needs more. */
interface BuildLimit {
  readonly bytes: number;
  readonly refusal: () => SparkError;
}

/** A new key takes at most this much in a hash table that has just doubled, beside three times its own size. */
const MOST_TABLE_BYTES_PER_KEY = 48;

/** Building takes at least this much for each row: the number of its key, and that key or its place in the index. */
const LEAST_BYTES_PER_ROW = 8;

export class BuildSide {
  private readonly keys: KeyTable;
  /** Absent when no key repeats or is null, since key number `k` is then just row `k`. */
  private readonly index?: RowIndex;

  /** The build side takes over the `loan` that `rows` are on, and ends it in `release`. */
  constructor(
    readonly rows: OwnedBatch,
    private readonly loan: Loan,
    columns: readonly Attribute[],
    keys: readonly Expression[],
    private readonly limit: BuildLimit,
  ) {
    this.keys = new KeyTable(keys.map(({ type }) => type));
    const readKeys = compileProjection(keys, columns, 0);
    this.index = briefly(() => this.insert(readKeys(rows)));
    this.keys.freeze();
    if (this.heldBytes > limit.bytes) throw limit.refusal();
  }

  get heldBytes(): number {
    const { rows, keys, index } = this;
    const indexBytes = index ? index.rows.byteLength + index.offsets.byteLength : 0;
    return batchBytes(rows) + keys.heldBytes + indexBytes;
  }

  get hasNullKey(): boolean {
    return this.index !== undefined && this.index.rows.length < this.rows.length;
  }

  /** For each row of `keys`, the build rows with an equal key. */
  lookUp({ columns, length }: Batch): Candidates {
    const { index } = this;
    const numbers = this.keys.numberRows(columns, length);
    if (!index) return { only: numbers };
    const spans = spansFrom(length, (starts, ends) =>
      kernels.spansOfKeys(addressOf(numbers), length, addressOf(index.offsets), starts, ends),
    );
    return { ...spans, rows: index.rows };
  }

  /** Keeps the end of the running task from freeing the build side, so that later tasks can share it. */
  outliveTask(): void {
    this.keys.outliveTask();
    this.loan.outliveTask();
  }

  /** Frees the rows and the hash table. The build side cannot be used afterwards. */
  release(): void {
    this.keys.clear();
    this.loan.end();
  }

  /**
   * Adds the keys to the hash table, and gives each row's number. The table's size depends on how many keys differ, so
   * each step adds only as many rows as are sure to fit, which for most build sides is all of them.
   */
  private numberWithinLimit(keys: Batch): Int32Array {
    const { length } = keys;
    const numbers = newArray(Int32Array, length);
    const mostBytesPerRow = MOST_TABLE_BYTES_PER_KEY + (3 * batchBytes(keys)) / length;
    for (let start = 0; start < length;) {
      const spareBytes = this.limit.bytes - this.heldBytes;
      // A table that doubles holds its old arrays beside the new, and even that must not take twice the limit.
      const bytesWhileDoubling = this.heldBytes + numbers.byteLength + 2 * this.keys.heldBytes;
      if (spareBytes < 0 || bytesWhileDoubling > 2 * this.limit.bytes) throw this.limit.refusal();
      const count = Math.min(length - start, Math.max(BATCH_ROWS, Math.floor(spareBytes / mostBytesPerRow)));
      briefly(() => {
        const { columns } = sliceBatch(keys, start, start + count);
        copyInto(numbers, 4 * start, this.keys.numberRows(columns, count));
      });
      start += count;
    }
    return numbers;
  }

  private insert(keys: Batch): RowIndex | undefined {
    const { columns, length } = keys;
    const numbers = this.numberWithinLimit(keys);
    const bitmaps = columns.flatMap(({ validity }) => (validity ? [validity] : []));
    if (this.keys.size === length && bitmaps.length === 0) return undefined;
    // Null equals nothing, not even null, so a row with a null in its key stays out of the index.
    for (const bitmap of bitmaps) {
      for (let row = 0; row < length; row++) if (!isValid(bitmap, row)) numbers[row] = -1;
    }
    return during(this.loan, () => indexRows(numbers, this.keys.size));
  }
}

/**
 * Reads one partition into a build side. A hash table cannot spill, so a partition that outgrows memory fails the job.
 */
export async function buildFromPartition(
  input: OperatorInput,
  keys: readonly Expression[],
  memory: TaskMemory,
): Promise<BuildSide> {
  const limit = { bytes: memory.obtainableBytes, refusal: () => partitionTooLarge(memory) };
  const held = new HeldRows(input.columns);
  const reservation = memory.reserve();
  for await (const batch of input.batches) {
    held.add(batch);
    reservation.grow(batchBytes(view(batch)));
    const leastBytes = reservation.bytes + LEAST_BYTES_PER_ROW * held.rowCount;
    if (!memory.isWithinBudget() || leastBytes > limit.bytes) throw limit.refusal();
  }
  const loan = new Loan();
  const rows = held.moveTo(loan);
  reservation.release();
  return new BuildSide(rows, loan, input.columns, keys, limit);
}

const partitionTooLarge = ({ totalBytes }: TaskMemory): SparkError =>
  new SparkError(
    "UNABLE_TO_ACQUIRE_MEMORY",
    `A shuffled hash join must hold a whole partition of one side, and this one has outgrown the executor's ${formatBytes(totalBytes)}. ` +
      "Drop the shuffle_hash hint, since a sort-merge join can spill. Or raise spark.sql.shuffle.partitions or spark.executor.memory.",
  );

const broadcastTooLarge = ({ totalBytes }: TaskMemory): SparkError =>
  new SparkError(
    "UNABLE_TO_ACQUIRE_MEMORY",
    `Not enough memory to build the hash table of a broadcast. With the stage's other broadcasts, it has outgrown the executor's ${formatBytes(totalBytes)}. ` +
      "Drop the broadcast hint or set spark.sql.autoBroadcastJoinThreshold to -1, since a sort-merge join can spill. Or raise spark.executor.memory.",
  );

/** Decodes a broadcast into a build side that lasts from task to task, until it is released. */
export function buildFromBroadcast(
  broadcast: { readonly bytes: number; readonly rows: number; readonly readBlocks: () => readonly Uint8Array[] },
  columns: readonly Attribute[],
  keys: readonly Expression[],
  memory: TaskMemory,
): BuildSide {
  const limit = { bytes: memory.obtainableBytes, refusal: () => broadcastTooLarge(memory) };
  if (broadcast.bytes + LEAST_BYTES_PER_ROW * broadcast.rows > limit.bytes) throw limit.refusal();
  const loan = new Loan();
  const rows = briefly(() => {
    const blocks = broadcast.readBlocks();
    // The decoded rows share no memory with the blocks, so all their arrays are on `loan`.
    return during(loan, () => decodeBlocks(blocks, columns)) as OwnedBatch;
  });
  const side = new BuildSide(rows, loan, columns, keys, limit);
  side.outliveTask();
  return side;
}
