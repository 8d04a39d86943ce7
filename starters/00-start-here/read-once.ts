// This counts the tickets of three states, and reads all the files three times to do it.
//
// Return the same counts, reading each ticket only once.
//
// Grade it with: npm run grade -- read-once

import { F, type DataFrame } from "shufflebook";

export async function countByState(tickets: DataFrame): Promise<Record<string, number>> {
  const counts: Record<string, number> = {};
  for (const state of ["NY", "NJ", "CT"]) {
    counts[state] = await tickets.filter(F.col("Registration State").equalTo(state)).count();
  }
  return counts;
}
