// Limit, which Spark calls LocalLimitExec within each partition, and GlobalLimitExec or CollectLimitExec over all of
// them. It passes batches on until it has given `count` rows. It then stops asking its child, so the operators below
// stop working too. It holds no rows.

import { sliceRows, type BorrowedBatches } from "./memory/borrowed.js";

export async function* limit(batches: BorrowedBatches, count: number): BorrowedBatches {
  let missing = count;
  for await (const batch of batches) {
    yield sliceRows(batch, 0, missing);
    missing -= batch.length;
    if (missing <= 0) return;
  }
}
