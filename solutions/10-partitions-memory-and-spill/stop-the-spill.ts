// A task sorts one partition, so smaller partitions need less memory. Partitioning by the window's own key adds no
// shuffle: it takes the place of the one that Spark would have added, and lets the code choose the count.

import { F, Window, type DataFrame } from "shufflebook";

export function numberTickets(tickets: DataFrame): DataFrame {
  const inOrder = Window.partitionBy("Plate ID").orderBy("Summons Number");
  return tickets
    .repartition(16, "Plate ID")
    .select("Summons Number", "Plate ID", "Street Name")
    .withColumn("nth", F.row_number().over(inOrder));
}
