// The cube copies subtotals in place of tickets, so each subtotal has to carry what the totals need. A count becomes a
// sum of counts. A mean travels as a sum and a count, and that count leaves out the nulls, as avg() does. Distinct
// counts do not add up, so each subtotal keeps its set of codes, which is small, and the cube merges the sets.

import { F, type DataFrame } from "shufflebook";

const KEYS = ["county", "agency", "isFirstHalf"];

export function summary(tickets: DataFrame): DataFrame {
  const subtotals = tickets
    .selectExpr(
      "`Violation County` county",
      "`Issuing Agency` agency",
      "`Issue Date` < '07' isFirstHalf",
      "`Violation Code` code",
      "int(`Feet From Curb`) feet",
    )
    .groupBy(...KEYS)
    .agg(
      F.count("*").alias("tickets"),
      F.sum("feet").alias("feet"),
      F.count("feet").alias("measured"),
      F.collect_set("code").alias("codes"),
    );
  return subtotals
    .cube(...KEYS)
    .agg(
      F.grouping_id().alias("level"),
      F.sum("tickets").alias("tickets"),
      F.try_divide(F.sum("feet"), F.sum("measured")).alias("meanFeet"),
      F.size(F.array_distinct(F.flatten(F.collect_list("codes")))).alias("codes"),
    );
}
