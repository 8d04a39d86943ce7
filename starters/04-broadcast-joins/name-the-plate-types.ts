// This adds each plate type's description to the tickets. Automatic broadcasts are turned off on this cluster, so every
// ticket is shuffled to meet a table of 87 rows.
//
// Return the same rows with no shuffle, broadcasting at most 100 rows.
//
// Grade it with: npm run grade -- name-the-plate-types

import { F, type DataFrame } from "shufflebook";

export function describeTickets(tickets: DataFrame, plateTypes: DataFrame): DataFrame {
  return tickets.join(plateTypes, "Plate Type").select("Summons Number", F.col("Description").alias("type"));
}
