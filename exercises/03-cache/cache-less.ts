// Two questions about the tickets that commercial vehicles got. The cache does its job: the files are read once. But it
// holds every column of every ticket, and on the real table it pushes everyone else's caches out of memory.
//
// Give the same answer, still reading the tickets once, with a cache of at most a tenth of the files' size.
//
// Grade it with: npm run grade -- cache-less

import { F, type DataFrame, type Row } from "shufflebook";

export async function commercialReport(tickets: DataFrame): Promise<Row[]> {
  tickets.cache();
  const commercial = tickets.filter(F.col("Plate Type").equalTo("COM"));
  const byMake = await commercial.groupBy("Vehicle Make").count().collect();
  const byCounty = await commercial.groupBy("Violation County").count().collect();
  await tickets.unpersist();
  return [...byMake, ...byCounty];
}
