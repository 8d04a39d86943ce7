import { closeSync, openSync, rmSync, writeFileSync } from "node:fs";
import { encodeBlock } from "../../columns/block.js";
import { concatBatches } from "../../columns/concat.js";
import { hashPartitions } from "../../columns/murmur3.js";
import { sortRowsByWord } from "../../columns/order.js";
import { sequence, takeBatch } from "../../columns/take.js";
import { BATCH_ROWS, sizeInBytes, type Batch } from "../../columns/vector.js";
import { projectionOver, type Input } from "../../operators/operator.js";
import { keysOf } from "../../plan/expression.js";
import type { MapOutput } from "../../plan/physical.js";
import type { TaskMetrics } from "../metrics.js";
import type { ShuffleSink } from "../task.js";
import { dataPath, indexPath, readExactly } from "./files.js";
import { rangePartitions } from "./ranges.js";
import { firstPartition, inDealingOrder } from "./round-robin.js";

const BUFFER_BYTES = 128 * 2 ** 20;

/** Gives the partition of each row of a batch. */
function partitioner(input: Input, { partitioning, bounds }: ShuffleSink): (batch: Batch) => Int32Array {
  const { count } = partitioning;
  switch (partitioning.kind) {
    case "single":
      return ({ length }) => new Int32Array(length);
    case "roundRobin": {
      let position = firstPartition(input.partitionId, count);
      return ({ length }) => new Int32Array(length).map(() => ++position % count);
    }
    case "hash": {
      const keys = projectionOver(input, partitioning.keys);
      return (batch) => hashPartitions(keys(batch).columns, batch.length, count);
    }
    case "range": {
      const keys = projectionOver(input, keysOf(partitioning.orders));
      return (batch) => rangePartitions(keys(batch), bounds as Batch, partitioning.orders);
    }
  }
}

/** The batch as blocks, for each partition in turn. */
function blocksByPartition(batch: Batch, partitions: Int32Array): (partition: number) => Iterable<Uint8Array> {
  const rows = sortRowsByWord(sequence(0, batch.length), partitions);
  let next = 0;
  return function* (partition) {
    while (next < rows.length && partitions[rows[next]] === partition) {
      const start = next;
      while (next < rows.length && next - start < BATCH_ROWS && partitions[rows[next]] === partition) next++;
      yield encodeBlock(takeBatch(batch, rows.subarray(start, next)));
    }
  };
}

/** The map side of a shuffle: sorts a task's rows by the partition they go to, and writes them with an index. */
export async function writeShuffle(
  input: Input,
  sink: ShuffleSink,
  metrics: TaskMetrics,
  bufferBytes = BUFFER_BYTES,
): Promise<MapOutput> {
  const path = `${sink.pathPrefix}-${input.partitionId}`;
  const partitionsOf = partitioner(input, sink);
  const count = sink.bounds ? sink.bounds.length + 1 : sink.partitioning.count;
  let [buffered, bufferedBytes]: [Batch[], number] = [[], 0];
  const drain = (): ReturnType<typeof blocksByPartition> => {
    const whole = concatBatches(buffered, input.columns);
    const batch = sink.partitioning.kind === "roundRobin" ? inDealingOrder(whole) : whole;
    [buffered, bufferedBytes] = [[], 0];
    return blocksByPartition(batch, partitionsOf(batch));
  };

  const spills: { path: string; file: number; offsets: number[] }[] = [];
  const data = openSync(dataPath(path), "w");
  try {
    for await (const batch of input.batches) {
      buffered.push(batch);
      bufferedBytes += sizeInBytes(batch);
      metrics.shuffleRecordsWritten += batch.length;
      if (bufferedBytes < bufferBytes) continue;
      const spillPath = `${path}.spill-${spills.length}`;
      const spill = { path: spillPath, file: openSync(spillPath, "w+"), offsets: [0] };
      spills.push(spill);
      spill.offsets = writePartitions(spill.file, count, drain());
      metrics.diskBytesSpilled += spill.offsets[count];
    }
    const latest = drain();
    const offsets = writePartitions(data, count, function* (partition) {
      for (const { file, offsets } of spills)
        yield readExactly(file, offsets[partition], offsets[partition + 1] - offsets[partition]);
      yield* latest(partition);
    });
    writeFileSync(indexPath(path), Float64Array.from(offsets));
    metrics.shuffleBytesWritten += offsets[count];
    return { path, bytesPerPartition: offsets.slice(1).map((end, partition) => end - offsets[partition]) };
  } finally {
    closeSync(data);
    for (const spill of spills) {
      closeSync(spill.file);
      rmSync(spill.path);
    }
  }
}

function writePartitions(file: number, count: number, bytesFor: (partition: number) => Iterable<Uint8Array>): number[] {
  const offsets = [0];
  for (let partition = 0, size = 0; partition < count; partition++) {
    for (const bytes of bytesFor(partition)) {
      writeFileSync(file, bytes);
      size += bytes.length;
    }
    offsets.push(size);
  }
  return offsets;
}
