// A task writes a file for each county that it holds, and every task held them all. After a repartition by the county,
// each county is in one task. coalesce(1) would give the same files, from a single task that does all the work.

import type { DataFrame } from "shufflebook";

export async function saveByCounty(tickets: DataFrame, path: string): Promise<void> {
  await tickets.repartition("Violation County").write.partitionBy("Violation County").parquet(path);
}
