// The job counts the tickets of each county, after a list of corrections to the county's name. They apply in order, so
// one may correct what an earlier one wrote. Each round uses the tickets twice, and so the plan doubles four times.
//
// Give the same counts, reading the tickets once, in at most 20 tasks. Tickets with no county are counted under null.
//
// Grade it with: npm run grade -- flatten-the-loop

import { F, type DataFrame } from "shufflebook";

type Correction = readonly [wrong: string, right: string];

export function countByCounty(tickets: DataFrame, corrections: readonly Correction[]): DataFrame {
  let counties = tickets.select(F.col("Violation County").alias("county"));
  for (const [wrong, right] of corrections) {
    const isWrong = F.col("county").eqNullSafe(wrong);
    const corrected = counties.filter(isWrong).withColumn("county", F.lit(right));
    counties = counties.filter(F.not(isWrong)).union(corrected);
  }
  return counties.groupBy("county").count();
}
