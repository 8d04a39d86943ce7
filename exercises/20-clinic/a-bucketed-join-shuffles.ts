// The table of clerks is in 8 buckets by its column code, a BIGINT, and you cannot change it. The tickets are saved in 8
// buckets by the same column. Yet the join of the two, which runs all day, shuffles.
//
// Save the tickets so that the join shuffles nothing.
//
// Grade it with: npm run grade -- a-bucketed-join-shuffles

import { F, type DataFrame } from "shufflebook";

export async function saveTickets(tickets: DataFrame, table: string): Promise<void> {
  const coded = tickets.select("Summons Number", F.col("Summons Number").mod(1000).cast("int").alias("code"));
  await coded.coalesce(2).write.bucketBy(8, "code").saveAsTable(table);
}
