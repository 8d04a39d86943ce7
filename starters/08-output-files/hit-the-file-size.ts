// The tickets go to a system that refuses any file over `maxBytes`, and charges by the file. The job plays safe by
// guessing that a row takes 500 bytes, and sends several times as many files as it needs to.
//
// Write CSV files that are all within `maxBytes`, and on average at least 70% of it (one file aside). It has to work
// for any number of tickets and any size.
//
// Grade it with: npm run grade -- hit-the-file-size

import type { DataFrame } from "shufflebook";

export async function exportTickets(tickets: DataFrame, path: string, maxBytes: number): Promise<void> {
  const rowsPerFile = Math.floor(maxBytes / 500);
  await tickets.write.option("header", true).option("maxRecordsPerFile", rowsPerFile).csv(path);
}
