// 399 and 401 are no better than 256: with another count the same key has another bucket. 400 matches, but makes 400
// files. A key's bucket out of 100 follows from its bucket out of 400, so Spark can read the vehicles four buckets at a
// time. It goes no further than four to one, which rules out 80 and 50.

import type { DataFrame } from "shufflebook";

const BUCKETS = 100;

export async function saveTickets(tickets: DataFrame, table: string): Promise<void> {
  const byBucket = tickets.select("Summons Number", "Plate ID").repartition(BUCKETS, "Plate ID");
  await byBucket.write.bucketBy(BUCKETS, "Plate ID").saveAsTable(table);
}
