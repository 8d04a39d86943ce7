import type { DataFile } from "../../plan/logical.js";
import { nodesHolding } from "../../sources/blocks/read.js";
import { FORMATS } from "../../sources/formats.js";
import type { Partition } from "../task.js";
import { sumOf } from "../../values/sum.js";

/** The block size that Hadoop assumes for a local file. */
const BLOCK_BYTES = 32 * 2 ** 20;
/** The last split may be this many times as long as the others, which avoids a tiny split at the end. */
const SLOP = 1.1;

/** `textFile` follows Hadoop's rule, which never packs files together and knows nothing of `maxPartitionBytes`. */
export function hadoopSplits(files: readonly DataFile[], minPartitions: number): Partition[] {
  const goal = Math.floor(sumOf(files, ({ bytes }) => bytes) / minPartitions);
  const size = Math.max(1, Math.min(goal, BLOCK_BYTES));
  const splits = files.flatMap(({ path, bytes, partitionValues }) => {
    const starts = [0];
    if (FORMATS.text.isSplittable(path, {}))
      while ((bytes - starts[starts.length - 1]) / size > SLOP) starts.push(starts.length * size);
    return starts.map((start, index) => ({ path, partitionValues, start, end: starts[index + 1] ?? bytes }));
  });
  return splits.map((split, index) => ({ index, kind: "files", splits: [split], nodes: nodesHolding([split]) }));
}
