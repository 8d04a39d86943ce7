// bucketBy does not shuffle, so each of the 16 tasks wrote a file for each of the 16 buckets. repartition uses the same
// hash as the buckets, so with the same column and count each task holds one bucket. coalesce(1) would give 16 files
// too, from a single task.

import type { DataFrame } from "shufflebook";

export async function saveTickets(tickets: DataFrame, table: string): Promise<void> {
  const byBucket = tickets.select("Summons Number", "Plate ID").repartition(16, "Plate ID");
  await byBucket.write.bucketBy(16, "Plate ID").saveAsTable(table);
}
