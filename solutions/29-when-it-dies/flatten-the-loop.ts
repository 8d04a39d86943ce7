// A round that uses its input once adds one step to the plan, where a round that uses it twice doubles the plan. The
// choice between two values belongs in an expression. A null county matches no correction, and is left as it is.

import { F, type DataFrame } from "shufflebook";

type Correction = readonly [wrong: string, right: string];

export function countByCounty(tickets: DataFrame, corrections: readonly Correction[]): DataFrame {
  const county = F.col("county");
  let counties = tickets.select(F.col("Violation County").alias("county"));
  for (const [wrong, right] of corrections) {
    counties = counties.withColumn("county", F.when(county.equalTo(wrong), right).otherwise(county));
  }
  return counties.groupBy("county").count();
}
