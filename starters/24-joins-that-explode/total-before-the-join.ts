// A violation code carries many charges, and a ticket owes every charge of its code. For each state, this gives the
// total that its tickets owe, and the average of all the charges on them. Some codes have no charge.
//
// Return the same rows, with joins that try no more pairs of rows than there are tickets.
//
// Grade it with: npm run grade -- total-before-the-join

import { F, type DataFrame } from "shufflebook";

export function owedByState(tickets: DataFrame, charges: DataFrame): DataFrame {
  return tickets
    .join(charges, "Violation Code")
    .groupBy("Registration State")
    .agg(F.sum("amount").alias("total"), F.avg("amount").alias("average"));
}
