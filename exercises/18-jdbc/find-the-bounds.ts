// The table tickets(id, state, make) is read in four partitions, with bounds that were copied from an example. One task
// gets every row.
//
// Read the same rows so that no task gets over 30% of them, with at most five tasks in all. The table is a different
// size each time.
//
// Grade it with: npm run grade -- find-the-bounds

import type { DataFrame, SparkSession } from "shufflebook";

export async function readTickets(spark: SparkSession, url: string): Promise<DataFrame> {
  return spark.read.jdbc(url, "tickets", {
    partitionColumn: "id",
    lowerBound: 0,
    upperBound: 1_000_000,
    numPartitions: 4,
  });
}
