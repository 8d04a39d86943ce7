// Florida wants its tickets in a single file. They are about one in a hundred, yet a single task reads all hundred.
//
// Write the same rows in one file. No task may take in more than a quarter of the tickets, and at most a tenth of them
// may be shuffled.
//
// Grade it with: npm run grade -- one-file-many-readers

import { F, type DataFrame } from "shufflebook";

export async function exportFlorida(tickets: DataFrame, path: string): Promise<void> {
  const florida = tickets.filter(F.col("Registration State").equalTo("FL"));
  await florida.coalesce(1).write.option("header", true).csv(path);
}
