// A number given to repartition is an order, and adaptive execution obeys it. With the column alone, Spark still
// partitions once for both steps, and is free to merge the partitions to suit the data, on any day and any cluster.

import type { DataFrame } from "shufflebook";

export function daysTicketed(tickets: DataFrame): DataFrame {
  return tickets.repartition("Plate ID").groupBy("Plate ID", "Issue Date").count().groupBy("Plate ID").count();
}
