// How many tickets went to vehicles that were ever caught at a hydrant (code 40)? The join is a broadcast already, but
// it broadcasts every ticket, and only then finds out which of them were for hydrants.
//
// Return the same row. At most a tenth of the tickets may be broadcast, and at most a tenth shuffled.
//
// Grade it with: npm run grade -- shrink-the-side

import { F, type DataFrame } from "shufflebook";

export function hydrantParkers(tickets: DataFrame): DataFrame {
  const others = tickets.select("Plate ID", F.col("Violation Code").alias("other code"));
  return tickets
    .join(F.broadcast(others), "Plate ID")
    .groupBy("Summons Number")
    .agg(F.bool_or(F.col("other code").equalTo(40)).alias("hydrant"))
    .agg(F.count_if("hydrant").alias("tickets"));
}
