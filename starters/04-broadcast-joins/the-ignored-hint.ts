// For every plate type in the lookup: how many tickets from New Jersey or New York, with 0 where there are none?
// The lookup is marked for broadcast, and yet nearly every ticket is shuffled.
//
// Return the same rows. At most a tenth of the tickets may be shuffled, and at most 100 rows broadcast.
//
// Grade it with: npm run grade -- the-ignored-hint

import { F, type DataFrame } from "shufflebook";

export function ticketsByType(tickets: DataFrame, plateTypes: DataFrame): DataFrame {
  const local = tickets.filter(F.col("Registration State").isin("NJ", "NY"));
  return F.broadcast(plateTypes)
    .join(local, "Plate Type", "left")
    .groupBy("Plate Type")
    .agg(F.count("Summons Number").alias("tickets"));
}
