// In reverse order, the later tickets are the rows so far, and a frame of those only grows. The nearest of them is now
// at the frame's end, so first() becomes last(). It still has to skip the nulls.

import { F, Window, type DataFrame } from "shufflebook";

export function withCountiesFilled(tickets: DataFrame): DataFrame {
  const soFar = Window.partitionBy(F.substring("Issue Date", 1, 2))
    .orderBy(F.desc("Summons Number"))
    .rowsBetween(Window.unboundedPreceding, Window.currentRow);
  return tickets.select("Summons Number", F.last("Violation County", true).over(soFar).alias("county"));
}
