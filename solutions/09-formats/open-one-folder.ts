// Spark does not know that the folders' names follow from the date. Only a filter on the partition columns themselves
// becomes a PartitionFilter, which is settled before any file is opened.

import type { DataFrame } from "shufflebook";

export function marchByMake(table: DataFrame): DataFrame {
  return table.filter("year = 2016 AND month = 3").groupBy("Vehicle Make").count();
}
