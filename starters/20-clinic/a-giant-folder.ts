// This saves the tickets of five states, with a folder for each. It used to make too many files, and a repartition
// cured that. Now the last task of the write runs on long after the others.
//
// Write the same folders in at most 12 files, with no task taking in more than a quarter of the tickets.
//
// Grade it with: npm run grade -- a-giant-folder

import { F, type DataFrame } from "shufflebook";

const STATE = "Registration State";

export async function saveByState(tickets: DataFrame, path: string): Promise<void> {
  const nearby = tickets.filter(F.col(STATE).isin("NY", "NJ", "PA", "CT", "MA")).select("Summons Number", STATE);
  await nearby.repartition(STATE).write.partitionBy(STATE).parquet(path);
}
