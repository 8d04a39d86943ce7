// Someone read that repartitioning by the key makes a groupBy faster, and now every ticket is shuffled.
//
// Return the same rows, shuffling at most one record for every ten tickets.
//
// Grade it with: npm run grade -- needless-repartition

import { F, type DataFrame } from "shufflebook";

export function distanceFromCurb(tickets: DataFrame): DataFrame {
  return tickets
    .repartition(69, "Registration State")
    .groupBy("Registration State")
    .agg(F.count("*").alias("tickets"), F.avg("Feet From Curb").alias("feet"));
}
