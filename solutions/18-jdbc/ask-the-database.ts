// Spark pushes down columns and filters, and does the grouping itself. With the option query, the database groups, and
// only the report's own rows travel.

import type { DataFrame, SparkSession } from "shufflebook";

export function newYorkByMake(spark: SparkSession, url: string): DataFrame {
  const query = "SELECT make, count(*) AS count FROM tickets WHERE state = 'NY' GROUP BY make";
  return spark.read.format("jdbc").options({ url, query }).load();
}
