// This saves the number of tickets of each plate. There is no repartition in it, and the input has 16 partitions, yet
// it writes 200 tiny files. Adaptive execution is off on this cluster.
//
// Write the same rows in at most 4 files, with one shuffle, and with no task taking in more than half of the tickets.
//
// Grade it with: npm run grade -- a-folder-of-crumbs

import type { DataFrame } from "shufflebook";

export async function saveCounts(tickets: DataFrame, path: string): Promise<void> {
  await tickets.groupBy("Plate ID").count().write.parquet(path);
}
