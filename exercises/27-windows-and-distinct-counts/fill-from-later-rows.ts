// Some tickets have no county. Within each month, in order of Summons Number, such a ticket takes the county of the
// next ticket that has one. If none does, it stays null.
//
// Return the same rows, with at most 30 rows added to window frames for each ticket, and with no operator giving more
// than twice as many rows as there are tickets.
//
// Grade it with: npm run grade -- fill-from-later-rows

import { F, Window, type DataFrame } from "shufflebook";

export function withCountiesFilled(tickets: DataFrame): DataFrame {
  const fromHereOn = Window.partitionBy(F.substring("Issue Date", 1, 2))
    .orderBy("Summons Number")
    .rowsBetween(Window.currentRow, Window.unboundedFollowing);
  return tickets.select("Summons Number", F.first("Violation County", true).over(fromHereOn).alias("county"));
}
