import { closeSync, openSync } from "node:fs";
import { blockSize, decodeBlock } from "../../columns/block.js";
import { concatBatches } from "../../columns/concat.js";
import { BATCH_ROWS, type Batch } from "../../columns/vector.js";
import type { PartitionRun } from "../../plan/partitioning.js";
import type { Field } from "../../values/types.js";
import type { TaskMetrics } from "../metrics.js";
import { dataPath, indexPath, readExactly } from "./files.js";

const READ_BYTES = 1 << 20;

function byteRange(mapOutput: string, { start, end }: PartitionRun): [number, number] {
  const index = openSync(indexPath(mapOutput), "r");
  try {
    const offsets = new Float64Array(readExactly(index, 8 * start, 8 * (end - start + 1)).buffer);
    return [offsets[0], offsets[end - start]];
  } finally {
    closeSync(index);
  }
}

function* blocksOf(mapOutput: string, run: PartitionRun): Iterable<Uint8Array> {
  const [start, end] = byteRange(mapOutput, run);
  const data = openSync(dataPath(mapOutput), "r");
  try {
    let ahead: Uint8Array = new Uint8Array(0);
    for (let position = start; position < end;) {
      if (ahead.length === 0) ahead = readExactly(data, position, Math.min(READ_BYTES, end - position));
      const size = blockSize(ahead);
      if (size > ahead.length) ahead = readExactly(data, position, size);
      yield ahead.subarray(0, size);
      ahead = ahead.subarray(size);
      position += size;
    }
  } finally {
    closeSync(data);
  }
}

/** The reduce side of a shuffle: reads this task's range from every map output, joining small blocks into batches. */
export function* readShuffle(
  mapOutputs: readonly string[],
  run: PartitionRun,
  fields: readonly Field[],
  metrics: TaskMetrics,
): Iterable<Batch> {
  let [pending, pendingRows]: [Batch[], number] = [[], 0];
  for (const mapOutput of mapOutputs) {
    metrics.shuffleTotalBlocksFetched++;
    for (const block of blocksOf(mapOutput, run)) {
      const batch = decodeBlock(block, fields);
      metrics.shuffleTotalBytesRead += block.length;
      metrics.shuffleRecordsRead += batch.length;
      pending.push(batch);
      pendingRows += batch.length;
      if (pendingRows < BATCH_ROWS / 8) continue;
      yield concatBatches(pending, fields);
      [pending, pendingRows] = [[], 0];
    }
  }
  if (pendingRows > 0) yield concatBatches(pending, fields);
}
