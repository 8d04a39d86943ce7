// Each event has a unique `number`, and `steps`: an array of structs with a `kind`, a `day` and an `amount` in whole
// dollars. This gives each ticket's balance, its number of reminders and its last day. The steps are in no order, and
// any but the one that issued the ticket may have a null amount. An event whose steps are empty or null gives no row.
//
// Return the same rows with no shuffle, and with no task getting over a quarter of the events.
//
// Grade it with: npm run grade -- stay-in-the-row

import { F, type DataFrame } from "shufflebook";

export function balances(events: DataFrame): DataFrame {
  return events
    .select("number", F.explode("steps").alias("step"))
    .groupBy("number")
    .agg(
      F.sum("step.amount").alias("balance"),
      F.count_if(F.col("step.kind").equalTo("reminded")).alias("reminders"),
      F.max("step.day").alias("lastDay"),
    );
}
