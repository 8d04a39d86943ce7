// A daily report counts the tickets of each vehicle, grouping by Registration State and Plate ID. The table was
// bucketed for it, and the report indeed has no shuffle. But seven of its eight tasks finish at once, and the last
// takes nearly the whole time. Before you change anything, say which rows that task has.
//
// Save the table so that the report still shuffles nothing, and none of its tasks takes in over a quarter of the
// tickets.
//
// Grade it with: npm run grade -- one-slow-task

import type { DataFrame } from "shufflebook";

export async function saveTickets(tickets: DataFrame, table: string): Promise<void> {
  const vehicles = tickets.select("Registration State", "Plate ID");
  await vehicles.write.bucketBy(8, "Registration State").saveAsTable(table);
}
