// The slow task had New York: all the rows of one value share a bucket, however many buckets there are. The report only
// needs each vehicle's rows together, and bucketing by any of its grouping columns gives that. Plate ID has many values
// and no common one, so its buckets are even. The repartition makes each bucket one file.

import type { DataFrame } from "shufflebook";

export async function saveTickets(tickets: DataFrame, table: string): Promise<void> {
  const vehicles = tickets.select("Registration State", "Plate ID");
  await vehicles.repartition(8, "Plate ID").write.bucketBy(8, "Plate ID").saveAsTable(table);
}
