// A DataFrame is a recipe, so each action starts again from the files. The loop made three jobs and three scans.
// One groupBy asks all three questions in a single job, and only three rows travel to the driver.

import { F, type DataFrame } from "shufflebook";

export async function countByState(tickets: DataFrame): Promise<Record<string, number>> {
  const state = F.col("Registration State");
  const rows = await tickets
    .filter(state.isin("NY", "NJ", "CT"))
    .groupBy(state)
    .count()
    .collect();
  return Object.fromEntries(rows.map((row) => [row["Registration State"], row.count]));
}
