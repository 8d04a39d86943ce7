// Four writes are four actions, and each started from the files. With a cache the first write reads the tickets and the
// other three read the cache. Filtering first keeps the other states out of it, and unpersist gives the memory back.

import { F, type DataFrame } from "shufflebook";

const STATES = ["NY", "NJ", "CT", "AZ"];

export async function exportStates(tickets: DataFrame, path: string): Promise<void> {
  const wanted = tickets.filter(F.col("Registration State").isin(STATES)).cache();
  for (const state of STATES) {
    const own = wanted.filter(F.col("Registration State").equalTo(state));
    await own.write.option("header", true).csv(`${path}/${state}`);
  }
  await wanted.unpersist();
}
