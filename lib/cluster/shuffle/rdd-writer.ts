import { encodeBlock } from "../../columns/block.js";
import { BATCH_OBJECTS, objectBatch, objectsOf } from "../../columns/objects.js";
import type { TaskMemory } from "../../operators/memory/task-memory.js";
import type { Input } from "../../operators/operator.js";
import { asPair, compareKeys, hashOf } from "../../operators/rdd/keys.js";
import type { MapOutput } from "../../plan/physical.js";
import type { RddPartitioner } from "../../plan/rdd.js";
import type { TaskMetrics } from "../../records/metrics.js";
import type { RddShuffleSink } from "../task.js";
import { KeySample } from "./key-sample.js";
import { MapOutputWriter } from "./map-output-writer.js";
import { firstPartition } from "./round-robin.js";

function placer(partitioner: RddPartitioner, task: number): (value: unknown) => number {
  const { count } = partitioner;
  if (partitioner.kind === "range") {
    const { bounds, ascending } = partitioner;
    return (pair) => {
      let [low, high] = [0, bounds.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (compareKeys(asPair(pair)[0], bounds[middle]) > 0) low = middle + 1;
        else high = middle;
      }
      return ascending ? low : count - 1 - low;
    };
  }
  if (partitioner.kind === "hash") return (pair) => ((hashOf(asPair(pair)[0]) % count) + count) % count;
  let position = firstPartition(task, count);
  return () => ++position % count;
}

/** The map side of an RDD's shuffle. Its files are laid out as a DataFrame's are, and read by the same code. */
export async function writeRddShuffle(
  { batches, partitionId }: Input,
  { partitioner, pathPrefixes }: RddShuffleSink,
  metrics: TaskMetrics,
  memory: TaskMemory,
): Promise<MapOutput> {
  const placeOf = placer(partitioner, partitionId);
  const output = new MapOutputWriter(partitioner.count, memory);
  const pending = Array.from({ length: partitioner.count }, (): unknown[] => []);
  const rowsPerPartition = pending.map(() => 0);
  const sample = new KeySample();
  let pendingCount = 0;
  function flush(): void {
    pending.forEach(({ length }, partition) => (rowsPerPartition[partition] += length));
    output.add(
      pending.flatMap((values, partition) =>
        values.length > 0 ? [[partition, encodeBlock(objectBatch(values.splice(0)))] as const] : [],
      ),
    );
    pendingCount = 0;
  }
  for await (const batch of batches) {
    const values = objectsOf(batch);
    for (const value of values) pending[placeOf(value)].push(value);
    if (partitioner.kind !== "roundRobin") sample.addPairs(values, placeOf);
    metrics.shuffleRecordsWritten += batch.length;
    if ((pendingCount += batch.length) >= BATCH_OBJECTS) flush();
  }
  flush();
  return {
    ...output.finish(pathPrefixes, partitionId, metrics),
    rowBytes: metrics.shuffleBytesWritten,
    rowsPerPartition,
    commonKeys: sample.commonest(),
  };
}
