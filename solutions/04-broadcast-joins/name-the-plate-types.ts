// A hint holds whatever the threshold is. With the lookup on every executor, each ticket finds its description in the
// partition where it was read.

import { F, type DataFrame } from "shufflebook";

export function describeTickets(tickets: DataFrame, plateTypes: DataFrame): DataFrame {
  return tickets
    .join(F.broadcast(plateTypes), "Plate Type")
    .select("Summons Number", F.col("Description").alias("type"));
}
