// Each equality gets a join of its own, which can hash by it. The second join leaves out the pairs that the first has
// found. For an entry with no plate, `samePlate` is null and so is its negation, so that null is made false first.
// A distinct() at the end would not do, since it would also merge the equal rows of different tickets.

import { F, type DataFrame } from "shufflebook";

export function watched(tickets: DataFrame, watchList: DataFrame): DataFrame {
  const samePlate = F.col("Plate ID").equalTo(F.col("plate"));
  const sameOfficer = F.col("Issuer Code").equalTo(F.col("officer"));
  const isFoundByPlate = F.coalesce(samePlate, F.lit(false));

  const byPlate = tickets.join(watchList, samePlate);
  const byOfficerOnly = tickets.join(watchList, sameOfficer.and(F.not(isFoundByPlate)));
  return byPlate.union(byOfficerOnly).select("entry", "Registration State");
}
