import { join } from "#platform";
import { readRange } from "../../columns/block-file.js";
import { bytesOf } from "../../columns/vector.js";
import { taskIfAny } from "../../operators/task-scope.js";
import { SparkError } from "../../values/errors.js";
import type { FileSplit } from "../splits.js";
import { holdersOf, isBlockPath, nodeFolder, readEntry, splitBlockPath } from "./layout.js";

const LARGEST_READ = 1 << 20;
/** Past its end, a split wants only the rest of one line. */
const OVERHANG_READ = 1 << 12;

/** A file's bytes from the start of a split on. Executor N runs on node N, and reads its own replica if it has one. */
export function* blockFileBytes({ path, start, end }: FileSplit): Iterable<Buffer> {
  const { root, name } = splitBlockPath(path);
  const { bytes, blockSize, blocks } = readEntry(root, name);
  const task = taskIfAny();
  for (let position = start; position < bytes;) {
    const index = Math.floor(position / blockSize);
    const holders = holdersOf(root, blocks[index]);
    if (holders.length === 0)
      throw new SparkError(
        "BLOCK_MISSING",
        `Could not obtain the block ${blocks[index]} of ${name}, from byte ${index * blockSize} on: no live node has a replica.`,
      );
    const node = holders.find((holder) => holder === task?.executor) ?? holders[index % holders.length];
    const wanted =
      position < end ? Math.min(LARGEST_READ, end - position) : Math.min(LARGEST_READ, OVERHANG_READ + position - end);
    const length = Math.min(wanted, (index + 1) * blockSize - position, bytes - position);
    if (task) task.counters[node === task.executor ? "localBytesRead" : "remoteBytesRead"] += length;
    yield bytesOf(readRange(join(nodeFolder(root, node), blocks[index]), position - index * blockSize, length));
    position += length;
  }
}

/** Where Spark would want the task to run: for each split, the holders of the block that it has most of. */
export function nodesHolding(splits: readonly FileSplit[]): number[] | undefined {
  const bytesOn = new Map<number, number>();
  for (const { path, start, end } of splits.filter((split) => isBlockPath(split.path))) {
    const { root, name } = splitBlockPath(path);
    const { blockSize, blocks } = readEntry(root, name);
    const overlap = (index: number): number =>
      Math.min(end, (index + 1) * blockSize) - Math.max(start, index * blockSize);
    const first = Math.floor(start / blockSize);
    for (const node of holdersOf(root, blocks[overlap(first + 1) > overlap(first) ? first + 1 : first]))
      bytesOn.set(node, (bytesOn.get(node) ?? 0) + end - start);
  }
  if (bytesOn.size === 0) return undefined;
  const fullestFirst = [...bytesOn].sort(([, a], [, b]) => b - a);
  return fullestFirst.slice(0, 3).map(([node]) => node);
}
