// To compare an INT with a BIGINT, Spark casts the INT. The key of the join is then cast(code), and the buckets are by
// code. They could not be used anyway, since 7 as an INT and 7 as a BIGINT have different hashes. So give both keys
// the same type.

import { F, type DataFrame } from "shufflebook";

export async function saveTickets(tickets: DataFrame, table: string): Promise<void> {
  const coded = tickets.select("Summons Number", F.col("Summons Number").mod(1000).cast("long").alias("code"));
  await coded.coalesce(2).write.bucketBy(8, "code").saveAsTable(table);
}
