// Every id was above the upper bound, so all the rows fell in the last partition. One small query finds the real
// bounds, and the database answers it without sending the rows.

import type { DataFrame, SparkSession } from "shufflebook";

export async function readTickets(spark: SparkSession, url: string): Promise<DataFrame> {
  const query = "SELECT min(id) AS low, max(id) AS high FROM tickets";
  const [{ low, high }] = await spark.read.format("jdbc").options({ url, query }).load().collect();
  return spark.read.jdbc(url, "tickets", {
    partitionColumn: "id",
    lowerBound: low,
    upperBound: high,
    numPartitions: 4,
  });
}
