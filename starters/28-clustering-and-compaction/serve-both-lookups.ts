// The fines have the columns summons, day (0 to 730) and vehicle (0 to 999,999), and both numbers are spread evenly. Half
// of the lookups in this table ask for one day, and half for one vehicle. It is sorted by day, so those by vehicle read
// all of it.
//
// Write the same rows and columns so that a lookup reads at most a quarter of them on average, in no more than four files.
//
// Grade it with: npm run grade -- serve-both-lookups

import type { DataFrame } from "shufflebook";

export async function saveForLookups(fines: DataFrame, path: string): Promise<void> {
  const ordered = fines.repartition(1).sortWithinPartitions("day", "vehicle");
  // Small row groups, since the table is small.
  await ordered.write.option("parquet.block.row.count.limit", 100).parquet(path);
}
