// Built-in functions travel to the server as names in a plan, so they run on any backend. The optimizer can see into
// them too: the test of the time now reaches the scan.

import { F, type DataFrame } from "shufflebook";

export function afternoonsByCounty(tickets: DataFrame): DataFrame {
  const county = F.coalesce("Violation County", F.lit("camera"));
  return tickets.filter(F.col("Violation Time").endsWith("P")).groupBy(county.alias("county")).count();
}
