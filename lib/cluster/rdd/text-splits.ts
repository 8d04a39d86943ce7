import type { DataFile } from "../../plan/logical.js";
import { nodesHolding } from "../../sources/blocks/read.js";
import { FORMATS } from "../../sources/formats.js";
import type { Partition } from "../task.js";

/** What Hadoop takes a local file's blocks to be. */
const BLOCK_BYTES = 32 * 2 ** 20;
/** The last split may be this much longer, to save a tiny one. */
const SLOP = 1.1;

/** `textFile` follows Hadoop's rule, which never packs files together and knows nothing of `maxPartitionBytes`. */
export function hadoopSplits(files: readonly DataFile[], minPartitions: number): Partition[] {
  const goal = Math.floor(files.reduce((sum, { bytes }) => sum + bytes, 0) / minPartitions);
  const size = Math.max(1, Math.min(goal, BLOCK_BYTES));
  const splits = files.flatMap(({ path, bytes, partitionValues }) => {
    const starts = [0];
    if (FORMATS.text.isSplittable(path, {}))
      while ((bytes - starts[starts.length - 1]) / size > SLOP) starts.push(starts.length * size);
    return starts.map((start, index) => ({ path, partitionValues, start, end: starts[index + 1] ?? bytes }));
  });
  return splits.map((split, index) => ({ index, kind: "files", splits: [split], nodes: nodesHolding([split]) }));
}
