// Two things took a struct whole. One was coalesce, so here the choice is between two fields. It still tests the struct
// for null, which needs no other field, because a corrected vehicle may have no make. The other was explode, whose
// elements are not pruned when two of their fields are used. Zipping those two first leaves the receipts unread.

import { F, type DataFrame } from "shufflebook";

export function amountsByMake(events: DataFrame): DataFrame {
  const make = F.when(F.col("corrected").isNotNull(), F.col("corrected.make")).otherwise(F.col("vehicle.make"));
  return events
    .select(make.alias("make"), F.arrays_zip("steps.kind", "steps.amount").alias("steps"))
    .select("make", F.inline("steps"))
    .groupBy("make", "kind")
    .agg(F.sum("amount").alias("amount"));
}
