// For each plate: on how many streets was it ticketed, and on how many days at its worst street?
// The three wide steps make three shuffles.
//
// Return the same rows with one shuffle. No task may take in more than 60% of the tickets.
//
// Grade it with: npm run grade -- three-shuffles-into-one

import { F, type DataFrame } from "shufflebook";

export function streetHabits(tickets: DataFrame): DataFrame {
  const visits = tickets.select("Plate ID", "Street Name", "Issue Date").distinct();
  const streets = visits.groupBy("Plate ID", "Street Name").agg(F.count("*").alias("days"));
  return streets.groupBy("Plate ID").agg(F.count("*").alias("streets"), F.max("days").alias("most days"));
}
