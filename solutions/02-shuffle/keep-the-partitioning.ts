// Two plates of one series have different hashes, so partitioning by "Plate ID" says nothing about where a series is.
// Compute the key first and partition by that very column, and both groupBy steps can use the one shuffle.

import { F, type DataFrame } from "shufflebook";

export function busiestDayOfSeries(tickets: DataFrame): DataFrame {
  return tickets
    .withColumn("series", F.substring("Plate ID", 1, 3))
    .repartition(8, "series")
    .groupBy("series", "Issue Date")
    .count()
    .groupBy("series")
    .agg(F.count("*").alias("days"), F.max("count").alias("most in a day"));
}
