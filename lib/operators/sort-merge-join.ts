// Sort-merge join, which Spark calls SortMergeJoinExec. Both sides arrive partitioned and sorted by the join key, so
// one pass over each finds every match.
//
// One side is buffered a range of keys at a time (key-ranges.ts), and the other streams past. The streamed rows up to
// the range's last key can match only within that range. Once a streamed row has a greater key, the range is finished
// with.
//
// Only the current range is in memory: about one batch, or all the rows of one key if there are more. Those can spill,
// so this join works whatever the size of its sides.

import { emptyBatch } from "../columns/build.js";
import { matchSorted, rowsBefore, rowsUpTo } from "../columns/order.js";
import { sliceBatch } from "../columns/take.js";
import { isValid, type Batch } from "../columns/vector.js";
import { otherSide } from "../plan/join.js";
import type { Join } from "../plan/physical.js";
import type { Projection } from "./evaluate.js";
import { JoinMatches, matchFlags } from "./join-matches.js";
import { keyRanges, type KeyRange } from "./key-ranges.js";
import { lend, view, type BorrowedBatch, type BorrowedBatches } from "./memory/borrowed.js";
import { produceFrom } from "./memory/streams.js";
import type { TaskMemory } from "./memory/task-memory.js";
import { projectionOver, type OperatorInput } from "./operator.js";

export async function* sortMergeJoin(
  streamed: OperatorInput,
  buffered: OperatorInput,
  join: Join,
  memory: TaskMemory,
): BorrowedBatches {
  const joiner = new RangeJoiner(streamed, buffered, join);
  const ranges = keyRanges(buffered, joiner.bufferedKeys, memory);
  let current: IteratorResult<KeyRange> | undefined;
  try {
    for await (const borrowed of streamed.batches) {
      const batch = view(borrowed);
      const keys = joiner.streamedKeys(batch);
      let start = 0;
      while (start < batch.length) {
        current ??= await ranges.next();
        if (current.done) {
          yield* joiner.unmatched(sliceBatch(batch, start, batch.length));
          break;
        }
        const range = current.value;
        const end = rowsUpTo(keys, range.lastKey);
        if (end > start) yield* joiner.join(batch, start, end, range);
        // If the batch ends within the range, the next batch may need the range too.
        if (end < batch.length) {
          yield* joiner.finish(range);
          current = undefined;
        }
        start = end;
      }
    }
    if (current && !current.done) yield* joiner.finish(current.value);
    if (joiner.isFullOuter) for await (const range of ranges) yield* joiner.finish(range);
  } finally {
    await ranges.return(undefined);
  }
}

const hasNoNull = (key: Batch): boolean => key.columns.every(({ validity }) => isValid(validity, 0));

/** Joins streamed rows with the range of the buffered side that their keys fall in. */
class RangeJoiner {
  readonly streamedKeys: Projection;
  readonly bufferedKeys: Projection;
  /** Only a full outer join gives the buffered rows that match nothing. */
  readonly isFullOuter: boolean;
  private readonly matches: JoinMatches;

  constructor(
    private readonly streamed: OperatorInput,
    buffered: OperatorInput,
    join: Join,
  ) {
    this.streamedKeys = projectionOver(streamed, join.keys[otherSide(join.build)]);
    this.bufferedKeys = projectionOver(buffered, join.keys[join.build]);
    this.isFullOuter = join.type === "FullOuter";
    this.matches = new JoinMatches(join);
  }

  /** The output for the rows of `batch` from `start` up to `end`. */
  join(batch: Batch, start: number, end: number, range: KeyRange): Iterable<BorrowedBatch> {
    return produceFrom(
      () => sliceBatch(batch, start, end),
      (rows) => (range.rows.batchCount === 1 ? this.mergeWithBatch(rows, range) : this.joinWithOneKey(rows, range)),
    );
  }

  /** The output for streamed rows that match nothing, which outer and anti joins keep. */
  unmatched(batch: Batch): Iterable<BorrowedBatch> {
    return this.matches.joinWithAll(batch, []);
  }

  /** Gives a full outer join's unmatched rows of the range, and releases the range. */
  *finish({ rows, matched }: KeyRange): Iterable<BorrowedBatch> {
    if (this.isFullOuter) {
      const noStreamedRows = emptyBatch(this.streamed.columns);
      for (const batch of rows.batches()) {
        const flags = matched.shift() ?? new Uint8Array(batch.length);
        yield lend(this.matches.buildSideOutput(batch, flags, noStreamedRows));
      }
    }
    rows.release();
  }

  /** The merge itself: `matchSorted` walks the two sorted lists of keys side by side. */
  private mergeWithBatch(batch: Batch, { rows, matched }: KeyRange): Iterable<BorrowedBatch> {
    const [buffered] = rows.batches();
    const flags = this.isFullOuter ? matchFlags(matched, 0, buffered) : undefined;
    return produceFrom(
      () => matchSorted(this.streamedKeys(batch), this.bufferedKeys(buffered)),
      (candidates) => this.matches.joinCandidates(batch, buffered, candidates, flags),
    );
  }

  /** The range has one key, so a streamed row either has a smaller key or pairs with every row of the range. */
  private *joinWithOneKey(batch: Batch, { rows, lastKey, matched }: KeyRange): Iterable<BorrowedBatch> {
    const firstEqual = hasNoNull(lastKey) ? rowsBefore(this.streamedKeys(batch), lastKey) : batch.length;
    yield* this.unmatched(sliceBatch(batch, 0, firstEqual));
    if (firstEqual === batch.length) return;
    const equal = sliceBatch(batch, firstEqual, batch.length);
    yield* this.matches.joinWithAll(equal, rows.batches(), this.isFullOuter ? matched : undefined);
  }
}
