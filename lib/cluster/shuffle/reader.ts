import { readOnLoan, readRange } from "../../columns/block-file.js";
import { blockRows, blockSize, decodeBlock, decodeBlocks, splitBlocks } from "../../columns/block.js";
import { MOST_JOINED_BYTES } from "../../columns/capacity.js";
import { during, lent, Loan } from "../../columns/loan.js";
import { BATCH_ROWS, type Batch } from "../../columns/vector.js";
import type { PartitionRun } from "../../plan/partitioning.js";
import type { Field } from "../../values/types.js";
import type { TaskMetrics } from "../../records/metrics.js";
import { dataPath, indexPath } from "./files.js";

const READ_BYTES = 1 << 19;
/** A read that brings a little more than a batch is not worth two. */
const MOST_ROWS = 1.5 * BATCH_ROWS;

/** A map output's blocks for this task, a read at a time. */
function* readsOf(mapOutput: string, run: PartitionRun): Iterable<Uint8Array[]> {
  const offsets = new Float64Array(
    readRange(indexPath(mapOutput), 8 * run.start, 8 * (run.end - run.start + 1)).buffer,
  );
  const [path, end] = [dataPath(mapOutput), offsets[run.end - run.start]];
  for (let [position] = offsets; position < end;) {
    const ahead = readOnLoan(path, position, Math.min(READ_BYTES, end - position));
    const blocks =
      blockSize(ahead) > ahead.length ? [readOnLoan(path, position, blockSize(ahead))] : splitBlocks(ahead);
    position += blocks.reduce((sum, { length }) => sum + length, 0);
    yield blocks;
  }
}

/** Blocks in runs of about a batch of rows, or of fewer where the rows are very wide. */
function* runsOf(blocks: Uint8Array[]): Iterable<Uint8Array[]> {
  while (blocks.length > 0) {
    let rows = blockRows(blocks[0]);
    let bytes = blocks[0].length;
    let count = 1;
    for (; count < blocks.length; count++) {
      rows += blockRows(blocks[count]);
      bytes += blocks[count].length;
      if (rows > MOST_ROWS || bytes > MOST_JOINED_BYTES) break;
    }
    yield blocks.splice(0, count);
  }
}

/** It empties `blocks`. */
function* batchesOf(blocks: Uint8Array[], fields: readonly Field[]): Iterable<Batch> {
  // An RDD's blocks have no columns to join.
  if (fields.length === 0) yield* blocks.splice(0).map((block) => decodeBlock(block.slice(), fields));
  for (const run of runsOf(blocks)) yield* lent(() => decodeBlocks(run, fields));
}

/** The reduce side of a shuffle: reads this task's range from every map output, joining small blocks into batches. */
export function* readShuffle(
  mapOutputs: readonly string[],
  run: PartitionRun,
  fields: readonly Field[],
  metrics: TaskMetrics,
): Iterable<Batch> {
  const [pending, loan]: [Uint8Array[], Loan] = [[], new Loan()];
  let pendingRows = 0;
  let pendingBytes = 0;
  for (const mapOutput of mapOutputs) {
    metrics.shuffleTotalBlocksFetched++;
    const reads = readsOf(mapOutput, run)[Symbol.iterator]();
    for (let next; !(next = during(loan, () => reads.next())).done;) {
      for (const block of next.value as Uint8Array[]) {
        pending.push(block);
        pendingRows += blockRows(block);
        pendingBytes += block.length;
        metrics.shuffleTotalBytesRead += block.length;
        metrics.shuffleRecordsRead += blockRows(block);
      }
      const isTooFew = pendingRows < BATCH_ROWS / 2 && pendingBytes < MOST_JOINED_BYTES;
      if (isTooFew && fields.length > 0) continue;
      yield* batchesOf(pending, fields);
      pendingRows = 0;
      pendingBytes = 0;
      loan.end();
    }
  }
  yield* batchesOf(pending, fields);
  loan.end();
}
