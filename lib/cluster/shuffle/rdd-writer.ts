// The map side of an RDD's shuffle. It works as a DataFrame's does (writer.ts), but on JavaScript values: a partitioner
// places each value, and each partition's values are serialized together. The files have the same layout, and the same
// code reads them.

import { encodeBlock } from "../../columns/block.js";
import { BATCH_OBJECTS, objectBatch, objectsOf } from "../../columns/objects.js";
import { firstRowWhere } from "../../columns/order.js";
import type { AddressedBlock } from "../../operators/memory/block-buffers.js";
import { view } from "../../operators/memory/borrowed.js";
import type { TaskMemory } from "../../operators/memory/task-memory.js";
import type { OperatorInput } from "../../operators/operator.js";
import { asPair, compareKeys, hashOf } from "../../operators/rdd/keys.js";
import type { RddPartitioner } from "../../plan/rdd.js";
import type { TaskMetrics } from "../../records/metrics.js";
import type { RddShuffleSink } from "../task.js";
import { KeySample } from "./key-sample.js";
import { MapOutputWriter } from "./map-output-writer.js";
import { firstPartition } from "./round-robin.js";
import { type MapOutput } from "./map-output.js";

export async function writeRddShuffle(
  { batches, partitionId }: OperatorInput,
  { partitioner, pathPrefixes }: RddShuffleSink,
  metrics: TaskMetrics,
  memory: TaskMemory,
): Promise<MapOutput> {
  const partitionOf = compilePartitioner(partitioner, partitionId);
  const output = new MapOutputWriter(partitioner.count, memory);
  const sample = new KeySample();
  const pending = Array.from({ length: partitioner.count }, (): unknown[] => []);
  let pendingCount = 0;

  function flush(): void {
    const blocks: AddressedBlock[] = [];
    for (const [partition, values] of pending.entries()) {
      if (values.length > 0) blocks.push([partition, encodeBlock(objectBatch(values.splice(0)))]);
    }
    output.add(blocks);
    pendingCount = 0;
  }

  for await (const batch of batches) {
    const values = objectsOf(view(batch));
    for (const value of values) pending[partitionOf(value)].push(value);
    if (partitioner.kind !== "roundRobin") sample.addPairs(values, partitionOf);
    metrics.shuffleRecordsWritten += batch.length;
    pendingCount += batch.length;
    if (pendingCount >= BATCH_OBJECTS) flush();
  }
  flush();

  const files = output.finish(pathPrefixes, partitionId, metrics);
  return { ...files, rowBytes: metrics.shuffleBytesWritten, commonKeys: sample.commonest() };
}

function compilePartitioner(partitioner: RddPartitioner, task: number): (value: unknown) => number {
  const { count } = partitioner;
  if (partitioner.kind === "range") {
    const { bounds, ascending } = partitioner;
    return (pair) => {
      const range = firstRowWhere(bounds.length, (bound) => compareKeys(asPair(pair)[0], bounds[bound]) <= 0);
      return ascending ? range : count - 1 - range;
    };
  }
  // A hash may be negative, and then so is its remainder.
  if (partitioner.kind === "hash") return (pair) => ((hashOf(asPair(pair)[0]) % count) + count) % count;
  let position = firstPartition(task, count);
  return () => ++position % count;
}
