// The fields are at fixed places, so substring finds them with no pattern and no UDF. One UDF that returned both
// numbers in an array would also meet the budget.

import { F, type Column, type DataFrame } from "shufflebook";

export function ticketsByTime(tickets: DataFrame): DataFrame {
  const part = (start: number): Column => F.substring("Violation Time", start, 2).cast("int");
  const afternoon = F.when(F.col("Violation Time").endsWith("P"), 12).otherwise(0);
  return tickets.groupBy(part(1).mod(12).plus(afternoon).alias("hour"), part(3).alias("minute")).count();
}
