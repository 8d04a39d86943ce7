// The disk half of an external merge sort. A run is a file of rows in sorted order, written whenever memory fills up.
// At the end the runs are merged, which needs only one block of each in memory. Spark's is UnsafeSorterSpillMerger.

import { firstRowWhere, rowComparator } from "../../columns/order.js";
import { batchBytes } from "../../columns/size.js";
import { inBatches } from "../../columns/take.js";
import { BATCH_ROWS, countRows, type Batch } from "../../columns/vector.js";
import { sumOf } from "../../values/sum.js";
import { lendEach, sliceRows, type BorrowedBatch, type OwnedBatch } from "./borrowed.js";
import { sortInMemory, type Ordering, type UnsortedBatch } from "./sort-in-memory.js";
import { spillToFile } from "./spill-file.js";
import type { TaskMemory } from "./task-memory.js";

/** How many runs are merged at once. A block of each is in memory meanwhile. */
const MERGE_WIDTH = 16;
const SMALLEST_BLOCK_BYTES = 16 * 1024;
/** A round of the merge sorts a block of each run as one piece, which must fit however much memory there is. */
const LARGEST_BLOCK_BYTES = 16 * 2 ** 20;

type Run = Iterable<OwnedBatch>;

/** How far the merge has read one run. */
interface Cursor {
  readonly unread: Iterator<OwnedBatch>;
  readonly block: OwnedBatch;
  readonly keys: Batch["columns"];
  /** The first row of `block` that has not been passed on. */
  position: number;
}

export class SortedRuns {
  private runs: Run[] = [];
  private blockRows = BATCH_ROWS;

  constructor(
    readonly ordering: Ordering,
    private readonly memory: TaskMemory,
  ) {}

  get isEmpty(): boolean {
    return this.runs.length === 0;
  }

  /** Sorts the rows, and writes them as one more run. This empties `batches`. */
  write(batches: UnsortedBatch[]): void {
    const rows = countRows(batches);
    if (rows === 0) return;
    const bytes = sumOf(batches, batchBytes) || 1;
    const shareOfMemory = this.memory.totalBytes / (4 * MERGE_WIDTH);
    const blockBytes = Math.min(Math.max(SMALLEST_BLOCK_BYTES, shareOfMemory), LARGEST_BLOCK_BYTES);
    this.blockRows = Math.min(BATCH_ROWS, Math.ceil((blockBytes * rows) / bytes));
    this.addRun(sortInMemory(batches, this.ordering, this.blockRows));
  }

  /** The rows of all the runs, in order. Too many runs for one merge are first merged into fewer, longer ones. */
  merged(): Iterable<BorrowedBatch> {
    while (this.runs.length > MERGE_WIDTH) {
      const shorter = this.runs;
      this.runs = [];
      while (shorter.length > 0) this.addRun(this.merge(shorter.splice(0, MERGE_WIDTH), this.blockRows));
    }
    return this.merge(this.runs, BATCH_ROWS);
  }

  private addRun(sorted: Iterable<BorrowedBatch>): void {
    this.runs.push(spillToFile(sorted, this.ordering.columns, this.memory));
  }

  /**
   * Each round finds the block whose last row is lowest. No unread row sorts before that row, so the rows up to it in
   * every block can be sorted together and passed on.
   */
  private *merge(runs: readonly Run[], batchRows: number): Iterable<BorrowedBatch> {
    let cursors = runs.flatMap((run) => this.nextBlock(run[Symbol.iterator]()));
    while (cursors.length > 0) {
      const lowest = cursors.reduce((best, cursor) => (this.endsBefore(cursor, best) ? cursor : best));
      const lowestIndex = cursors.indexOf(lowest);
      // A later run's ties wait for a later round, which keeps the sort stable.
      const pieces = cursors.map((cursor, index) => this.advance(cursor, lowest, index <= lowestIndex));
      const ready = pieces.filter(({ length }) => length > 0);
      if (ready.length === 1) yield* lendEach(inBatches(ready[0], batchRows));
      else yield* sortInMemory(ready, this.ordering, batchRows);
      cursors = cursors.flatMap((cursor) =>
        cursor.position < cursor.block.length ? [cursor] : this.nextBlock(cursor.unread),
      );
    }
  }

  /** A cursor at the start of a run's next block, or none at the end of the run. */
  private nextBlock(unread: Iterator<OwnedBatch>): Cursor[] {
    const next = unread.next();
    if (next.done) return [];
    return [{ unread, block: next.value, keys: this.ordering.readKeys(next.value).columns, position: 0 }];
  }

  private endsBefore(cursor: Cursor, other: Cursor): boolean {
    const compare = rowComparator(cursor.keys, other.keys, this.ordering.directions);
    return compare(cursor.block.length - 1, other.block.length - 1) < 0;
  }

  /** Moves a cursor past the rows that sort before the last row of `limit`, and returns those rows. */
  private advance(cursor: Cursor, limit: Cursor, takesTies: boolean): OwnedBatch {
    const compare = rowComparator(cursor.keys, limit.keys, this.ordering.directions);
    const isBeyond = (row: number): boolean => {
      const order = compare(row, limit.block.length - 1);
      return takesTies ? order > 0 : order >= 0;
    };
    const start = cursor.position;
    cursor.position = Math.max(start, firstRowWhere(cursor.block.length, isBeyond));
    return sliceRows(cursor.block, start, cursor.position);
  }
}
