// Each ticket is given the number of tickets that its state has. A window does that by putting all of a state's tickets
// in one task.
//
// Return the same rows, with no task getting over a fifth of the tickets.
//
// Grade it with: npm run grade -- share-without-a-window

import { F, Window, type DataFrame } from "shufflebook";

export function withStateTotals(tickets: DataFrame): DataFrame {
  const byState = Window.partitionBy("Registration State");
  return tickets.select("Summons Number", "Registration State", F.count("*").over(byState).alias("count"));
}
