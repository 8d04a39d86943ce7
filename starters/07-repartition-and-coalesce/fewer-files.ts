// The export of New York's tickets must be four files at most. This one is, but it shuffles most of the data to get there.
//
// Write the same rows in at most four files with no shuffle. No task may take in more than half of the tickets.
//
// Grade it with: npm run grade -- fewer-files

import { F, type DataFrame } from "shufflebook";

export async function exportNewYork(tickets: DataFrame, path: string): Promise<void> {
  const newYork = tickets.filter(F.col("Registration State").equalTo("NY"));
  await newYork.repartition(4).write.option("header", true).csv(path);
}
