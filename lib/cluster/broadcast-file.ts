import { dirname, fileSystem } from "#platform";
import { blockRows, splitBlocks } from "../columns/block.js";
import { readOnLoan } from "../columns/block-file.js";
import { messageOf, SparkError } from "../values/errors.js";
import { sumOf } from "../values/sum.js";
import { type BroadcastFile } from "./task.js";

// The driver writes a broadcast's blocks to a file, and each executor reads that once. Shared memory would save the
// file, but is freed only after every thread has next collected its garbage, and executors seldom need to.

export function writeBroadcast(path: string, blocks: readonly Uint8Array[]): BroadcastFile {
  try {
    fileSystem.makeFolders(dirname(path));
    for (const block of blocks) fileSystem.append(path, block);
  } catch (error) {
    throw new SparkError("CANNOT_WRITE_BROADCAST", `Cannot write ${path}, in spark.local.dir: ${messageOf(error)}`);
  }
  return { path, bytes: sumOf(blocks, ({ length }) => length), rows: sumOf(blocks, blockRows) };
}

export function readBroadcast({ path, bytes }: BroadcastFile): Uint8Array[] {
  return bytes === 0 ? [] : splitBlocks(readOnLoan(path, 0, bytes));
}
