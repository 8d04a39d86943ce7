// "Plate ID" is among the keys of all three steps. Once a plate's rows are in one partition, so are its rows for any one
// street and day, and no step needs an Exchange of its own. Plates are many and small, so the partitions come out even.

import { F, type DataFrame } from "shufflebook";

export function streetHabits(tickets: DataFrame): DataFrame {
  const visits = tickets.repartition(8, "Plate ID").select("Plate ID", "Street Name", "Issue Date").distinct();
  const streets = visits.groupBy("Plate ID", "Street Name").agg(F.count("*").alias("days"));
  return streets.groupBy("Plate ID").agg(F.count("*").alias("streets"), F.max("days").alias("most days"));
}
