// With one row for each code, a ticket meets one partner at most. A sum of sums is the whole sum, but an average of
// averages is not the whole average, since codes have different numbers of charges. So each code brings its sum and
// its count, and the division comes last.

import { F, type DataFrame } from "shufflebook";

export function owedByState(tickets: DataFrame, charges: DataFrame): DataFrame {
  const perCode = charges
    .groupBy("Violation Code")
    .agg(F.sum("amount").alias("owed"), F.count("amount").alias("charges"));
  return tickets
    .join(perCode, "Violation Code")
    .groupBy("Registration State")
    .agg(F.sum("owed").alias("total"), F.sum("owed").divide(F.sum("charges")).alias("average"));
}
