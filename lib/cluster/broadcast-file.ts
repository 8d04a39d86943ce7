import { appendFileSync, mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { blockRows, decodeBlocks, splitBlocks } from "../columns/block.js";
import { readOnLoan } from "../columns/block-file.js";
import { briefly, during, type Loan } from "../columns/loan.js";
import type { Batch } from "../columns/vector.js";
import type { BroadcastQueryStage } from "../plan/physical.js";
import { messageOf, SparkError } from "../values/errors.js";

// A broadcast waits in a file until the executors fetch it. In shared memory it would stay until every thread had next
// collected its garbage, which they seldom need to.

export function writeBroadcast(
  path: string,
  blocks: readonly Uint8Array[],
): Pick<BroadcastQueryStage, "path" | "bytes" | "rows"> {
  try {
    mkdirSync(dirname(path), { recursive: true });
    for (const block of blocks) appendFileSync(path, block);
  } catch (error) {
    throw new SparkError("CANNOT_WRITE_BROADCAST", `Cannot write ${path}, in spark.local.dir: ${messageOf(error)}`);
  }
  const total = (sizeOf: (block: Uint8Array) => number): number =>
    blocks.reduce((sum, block) => sum + sizeOf(block), 0);
  return { path, bytes: total(({ length }) => length), rows: total(blockRows) };
}

export function readBroadcast({ path, bytes, output }: BroadcastQueryStage, loan: Loan): Batch {
  return briefly(() => {
    const blocks = bytes === 0 ? [] : splitBlocks(readOnLoan(path, 0, bytes));
    return during(loan, () => decodeBlocks(blocks, output));
  });
}
