// For every combination of county, issuing agency and half of the year, this gives the number of tickets, their mean
// distance from the curb, and the number of different violations. `level` tells a total from a county that is null. The
// cube makes eight copies of every ticket.
//
// Return the same rows, with no operator giving more than twice as many rows as there are tickets.
//
// Grade it with: npm run grade -- cube-the-subtotals

import { F, type DataFrame } from "shufflebook";

export function summary(tickets: DataFrame): DataFrame {
  return tickets
    .selectExpr(
      "`Violation County` county",
      "`Issuing Agency` agency",
      "`Issue Date` < '07' isFirstHalf",
      "`Violation Code` code",
      "int(`Feet From Curb`) feet",
    )
    .cube("county", "agency", "isFirstHalf")
    .agg(
      F.grouping_id().alias("level"),
      F.count("*").alias("tickets"),
      F.avg("feet").alias("meanFeet"),
      F.count_distinct("code").alias("codes"),
    );
}
