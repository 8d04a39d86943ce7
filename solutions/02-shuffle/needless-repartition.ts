// Both versions have one Exchange. What changes is where it sits. With the repartition it came before the partial
// aggregate, so it moved every ticket. Without it, each task first shrinks its rows to one for each state.

import { F, type DataFrame } from "shufflebook";

export function distanceFromCurb(tickets: DataFrame): DataFrame {
  return tickets
    .groupBy("Registration State")
    .agg(F.count("*").alias("tickets"), F.avg("Feet From Curb").alias("feet"));
}
