// The events are in Parquet, with these columns:
//
// `vehicle` and `corrected` are each a STRUCT<make, color, photo>. `corrected` is null unless a clerk has replaced the
// vehicle, and then it counts in full, even where its make is null.
//
// `steps` is an ARRAY<STRUCT<kind, amount, receipt>>.
//
// This adds up the amounts for each make and kind of step. It uses no photo and no receipt, and reads them all. Return
// the same rows, reading at most 15 bytes for each event.
//
// Grade it with: npm run grade -- read-fewer-fields

import { F, type DataFrame } from "shufflebook";

export function amountsByMake(events: DataFrame): DataFrame {
  return events
    .select(F.coalesce("corrected", "vehicle").getField("make").alias("make"), F.explode("steps").alias("step"))
    .groupBy("make", F.col("step.kind").alias("kind"))
    .agg(F.sum("step.amount").alias("amount"));
}
