// Another team keeps a table of vehicles in 400 buckets by Plate ID, and you cannot change it. Your tickets are joined
// to it all day. Someone chose 256 buckets for them, as a round number, and the join still shuffles.
//
// Save the tickets so that the join shuffles nothing, in at most 150 files. The session has
// spark.sql.bucketing.coalesceBucketsInJoin.enabled on. Sweep the count: grade 399, 400 and 401, then look further off.
//
// Grade it with: npm run grade -- sweep-the-count

import type { DataFrame } from "shufflebook";

const BUCKETS = 256;

export async function saveTickets(tickets: DataFrame, table: string): Promise<void> {
  const byBucket = tickets.select("Summons Number", "Plate ID").repartition(BUCKETS, "Plate ID");
  await byBucket.write.bucketBy(BUCKETS, "Plate ID").saveAsTable(table);
}
