// The table tickets(id, state, make) is in PostgreSQL. The report counts New York's tickets by make. The filter is
// pushed down, and still most of the table comes over the connection.
//
// Give the same rows, with the columns make and count, fetching at most 200.
//
// Grade it with: npm run grade -- ask-the-database

import type { DataFrame, SparkSession } from "shufflebook";

export function newYorkByMake(spark: SparkSession, url: string): DataFrame {
  return spark.read.jdbc(url, "tickets").filter("state = 'NY'").groupBy("make").count();
}
