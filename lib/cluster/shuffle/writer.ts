import { filledArray } from "../../columns/arrays.js";
import { encodePartitions } from "../../columns/block.js";
import { MOST_JOINED_BYTES } from "../../columns/capacity.js";
import { concatBatches } from "../../columns/concat.js";
import { hashPartitions } from "../../columns/hashes.js";
import { kept } from "../../columns/keep.js";
import { withEntriesMerged } from "../../columns/string-keys.js";
import { briefly, during, lent, Loan } from "../../columns/loan.js";
import { boundsBefore } from "../../columns/order.js";
import { batchBytes, sparkRowBytes } from "../../columns/size.js";
import { BATCH_ROWS, type Batch } from "../../columns/vector.js";
import type { TaskMemory } from "../../operators/memory/task-memory.js";
import { projectionOver, type Batches, type Input } from "../../operators/operator.js";
import { partitionKeys } from "../../plan/partitioning.js";
import type { MapOutput } from "../../plan/physical.js";
import type { TaskMetrics } from "../../records/metrics.js";
import type { ShuffleSink } from "../task.js";
import { KeySample } from "./key-sample.js";
import { MapOutputWriter } from "./map-output-writer.js";
import { firstPartition, inDealingOrder } from "./round-robin.js";

/** Gives the partition of each row of a batch, and adds some of its keys to `sample`. */
function partitioner(
  input: Input,
  { partitioning, bounds }: ShuffleSink,
  sample: KeySample,
): (batch: Batch) => Int32Array {
  const { count } = partitioning;
  if (partitioning.kind === "single") return ({ length }) => filledArray(Int32Array, length);
  if (partitioning.kind === "roundRobin") {
    let position = firstPartition(input.partitionId, count);
    return ({ length }) => new Int32Array(length).map(() => ++position % count);
  }
  const keysIn = projectionOver(input, partitionKeys(partitioning));
  return (batch) => {
    const keys = keysIn(batch);
    const partitions =
      partitioning.kind === "hash"
        ? hashPartitions(keys.columns, batch.length, count)
        : boundsBefore(keys, bounds as Batch, partitioning.orders);
    sample.addRows(keys, partitions);
    return partitions;
  };
}

/** Joins batches until each partition can expect a block of a useful size, while they still fit the processor's cache. */
async function* chunks({ batches, columns }: Input, partitionCount: number): Batches {
  const wanted = Math.min(512 * partitionCount + BATCH_ROWS, 3 * BATCH_ROWS);
  const [pending, loan]: [Batch[], Loan] = [[], new Loan()];
  let rows = 0;
  let bytes = 0;
  function joined(): Batch {
    const chunk = concatBatches(pending.splice(0), columns);
    return { length: chunk.length, columns: chunk.columns.map(withEntriesMerged) };
  }
  for await (const batch of batches) {
    rows += batch.length;
    bytes += batchBytes(batch);
    const isFull = rows >= wanted || bytes >= MOST_JOINED_BYTES;
    // The last of a chunk is still good when the chunk is used.
    pending.push(isFull ? batch : kept(batch, loan));
    if (!isFull) continue;
    yield* lent(joined);
    loan.end();
    rows = 0;
    bytes = 0;
  }
  yield* lent(joined);
  loan.end();
}

/** The map side of a shuffle: sorts a task's rows by the partition they go to, and writes them with an index. */
export async function writeShuffle(
  input: Input,
  sink: ShuffleSink,
  metrics: TaskMetrics,
  memory: TaskMemory,
): Promise<MapOutput> {
  const sample = new KeySample();
  const partitionsOf = partitioner(input, sink, sample);
  const count = sink.bounds ? sink.bounds.length + 1 : sink.partitioning.count;
  const output = new MapOutputWriter(count, memory);
  const rowsPerPartition = new Array<number>(count).fill(0);
  let rowBytes = 0;
  for await (const chunk of chunks(input, count)) {
    const blocks = briefly(() => {
      const batch = sink.partitioning.kind === "roundRobin" ? inDealingOrder(chunk) : chunk;
      const partitions = partitionsOf(batch);
      rowBytes += sparkRowBytes(batch);
      return during(output.loan, () => encodePartitions(batch, partitions, count));
    });
    for (const { partition, rows } of blocks) rowsPerPartition[partition] += rows;
    output.add(blocks.map(({ partition, block }) => [partition, block]));
    metrics.shuffleRecordsWritten += chunk.length;
  }
  return {
    ...output.finish(sink.pathPrefixes, input.partitionId, metrics),
    rowBytes,
    rowsPerPartition,
    commonKeys: sample.commonest(),
  };
}
