// The 200 is spark.sql.shuffle.partitions: the groupBy left that many partitions, and each became a file. coalesce
// narrows only the stage that it is in, so the scan before the shuffle keeps all of its tasks.

import type { DataFrame } from "shufflebook";

export async function saveCounts(tickets: DataFrame, path: string): Promise<void> {
  await tickets.groupBy("Plate ID").count().coalesce(4).write.parquet(path);
}
