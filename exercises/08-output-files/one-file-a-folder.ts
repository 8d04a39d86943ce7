// The tickets are saved with a folder for each county, and each folder has a file from every task.
//
// Write the same folders with one file in each. No task may take in more than half of the tickets.
//
// Grade it with: npm run grade -- one-file-a-folder

import type { DataFrame } from "shufflebook";

export async function saveByCounty(tickets: DataFrame, path: string): Promise<void> {
  await tickets.write.partitionBy("Violation County").parquet(path);
}
