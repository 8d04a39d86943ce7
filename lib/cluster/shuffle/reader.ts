// The reduce side of a shuffle, which Spark calls the shuffle read (ShuffledRowRDD and BlockStoreShuffleReader).
//
// A reduce task's rows are spread over the output of every map task (writer.ts). For each of those, it looks up its
// byte range in the index file, and reads that range of the data file. So the number of reads can reach the number of
// map tasks times the number of reduce tasks.
//
// With many partitions the blocks are small, so the reader joins them into batches. About one batch is in memory at a
// time.

import { readOnLoan, readRange } from "../../columns/block-file.js";
import { blockRows, blockSize, splitBlocks } from "../../columns/block.js";
import { MOST_JOINED_BYTES } from "../../columns/capacity.js";
import { BATCH_ROWS } from "../../columns/vector.js";
import { IncomingBlocks } from "../../operators/memory/block-buffers.js";
import type { BorrowedBatch } from "../../operators/memory/borrowed.js";
import type { PartitionRun } from "../../plan/partitioning.js";
import type { TaskMetrics } from "../../records/metrics.js";
import { sumOf } from "../../values/sum.js";
import type { Field } from "../../values/types.js";
import { dataPath, indexPath } from "./files.js";

/** Reads one partition, or a run of neighbours that adaptive execution has merged. */
export function* readShuffle(
  mapOutputs: readonly string[],
  partitions: PartitionRun,
  fields: readonly Field[],
  metrics: TaskMetrics,
): Iterable<BorrowedBatch> {
  const pending = new IncomingBlocks(fields);
  // An RDD's blocks have no columns to join, so there is no use in waiting for more.
  const isRdd = fields.length === 0;

  for (const mapOutput of mapOutputs) {
    metrics.shuffleTotalBlocksFetched++;
    const { start, end } = byteRange(mapOutput, partitions);
    let position = start;
    while (position < end) {
      const blocks = pending.add(() => readBlocks(dataPath(mapOutput), position, end));
      const bytes = sumOf(blocks, ({ length }) => length);
      position += bytes;
      metrics.shuffleTotalBytesRead += bytes;
      metrics.shuffleRecordsRead += sumOf(blocks, blockRows);
      if (isRdd || pending.rows >= BATCH_ROWS / 2 || pending.bytes >= MOST_JOINED_BYTES) yield* pending.drain();
    }
  }
  yield* pending.drain();
}

const OFFSET_BYTES = Float64Array.BYTES_PER_ELEMENT;

/** Where some partitions start and end in a map output's data file. */
function byteRange(mapOutput: string, partitions: PartitionRun): { start: number; end: number } {
  const count = partitions.end - partitions.start;
  const bytes = readRange(indexPath(mapOutput), OFFSET_BYTES * partitions.start, OFFSET_BYTES * (count + 1));
  const offsets = new Float64Array(bytes.buffer);
  return { start: offsets[0], end: offsets[count] };
}

const READ_BYTES = 1 << 19;

/** The whole blocks that one read at `position` brings, or the one block there if it is larger than a read. */
function readBlocks(path: string, position: number, end: number): Uint8Array[] {
  const bytes = readOnLoan(path, position, Math.min(READ_BYTES, end - position));
  const firstSize = blockSize(bytes);
  return firstSize > bytes.length ? [readOnLoan(path, position, firstSize)] : splitBlocks(bytes);
}
