// This partitions once, as the lesson says, and yet its plan has three exchanges.
// A plate's series is the first three characters of its ID.
//
// Return the same rows with one shuffle. No task may take in more than 60% of the tickets.
//
// Grade it with: npm run grade -- keep-the-partitioning

import { F, type DataFrame } from "shufflebook";

export function busiestDayOfSeries(tickets: DataFrame): DataFrame {
  return tickets
    .repartition(8, "Plate ID")
    .withColumn("series", F.substring("Plate ID", 1, 3))
    .groupBy("series", "Issue Date")
    .count()
    .groupBy("series")
    .agg(F.count("*").alias("days"), F.max("count").alias("most in a day"));
}
