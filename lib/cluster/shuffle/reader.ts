import { blocksIn, readRange } from "../../columns/block-file.js";
import { decodeBlock } from "../../columns/block.js";
import { concatBatches } from "../../columns/concat.js";
import { BATCH_ROWS, type Batch } from "../../columns/vector.js";
import type { PartitionRun } from "../../plan/partitioning.js";
import type { Field } from "../../values/types.js";
import type { TaskMetrics } from "../metrics.js";
import { dataPath, indexPath } from "./files.js";

const READ_BYTES = 1 << 20;

function blocksOf(mapOutput: string, { start, end }: PartitionRun): Iterable<Uint8Array> {
  const offsets = new Float64Array(readRange(indexPath(mapOutput), 8 * start, 8 * (end - start + 1)).buffer);
  return blocksIn(dataPath(mapOutput), offsets[0], offsets[end - start], READ_BYTES);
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
      if (batch.objects) {
        yield batch;
        continue;
      }
      pending.push(batch);
      pendingRows += batch.length;
      if (pendingRows < BATCH_ROWS / 8) continue;
      yield concatBatches(pending, fields);
      [pending, pendingRows] = [[], 0];
    }
  }
  if (pendingRows > 0) yield concatBatches(pending, fields);
}
