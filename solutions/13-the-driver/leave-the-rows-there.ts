// A Map that a loop keeps up to date is a groupBy, and what the loop does to each entry is its aggregates. The cast
// matters: as text, 9 is larger than 10.

import { F, type DataFrame, type Row } from "shufflebook";

export function worstParking(tickets: DataFrame): Promise<Row[]> {
  return tickets
    .groupBy(F.col("Vehicle Make").alias("make"))
    .agg(F.count("*").alias("count"), F.max(F.col("Feet From Curb").cast("int")).alias("feet"))
    .collect();
}
