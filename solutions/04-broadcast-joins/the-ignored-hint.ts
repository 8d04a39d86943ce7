// A left join cannot broadcast its left side, so the hint did nothing. Counting first makes the right side small too, and
// that is the side a left join can broadcast. A type with no tickets gets null from the join, which coalesce turns into 0.

import { F, type DataFrame } from "shufflebook";

export function ticketsByType(tickets: DataFrame, plateTypes: DataFrame): DataFrame {
  const counts = tickets.filter(F.col("Registration State").isin("NJ", "NY")).groupBy("Plate Type").count();
  return plateTypes
    .join(F.broadcast(counts), "Plate Type", "left")
    .select("Plate Type", F.coalesce("count", F.lit(0)).alias("tickets"));
}
