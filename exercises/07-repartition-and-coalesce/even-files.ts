// The tickets of 2016 are to be loaded by four workers, a file each. The filter leaves half of the partitions empty, so
// this gives two large files, and nothing for the other two workers.
//
// Write the same rows in at most four files, none of them with more than 30% of the rows.
//
// Grade it with: npm run grade -- even-files

import { F, type DataFrame } from "shufflebook";

export async function export2016(tickets: DataFrame, path: string): Promise<void> {
  const recent = tickets.filter(F.col("Issue Date").endsWith("2016"));
  await recent.coalesce(4).write.option("header", true).csv(path);
}
