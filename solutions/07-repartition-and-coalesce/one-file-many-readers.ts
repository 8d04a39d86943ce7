// coalesce(1) adds no stage, so it narrowed the scan and the filter to one task too. repartition(1) ends the stage with
// a shuffle: the scan keeps all its tasks, and only the few rows that pass the filter travel to the one writer.

import { F, type DataFrame } from "shufflebook";

export async function exportFlorida(tickets: DataFrame, path: string): Promise<void> {
  const florida = tickets.filter(F.col("Registration State").equalTo("FL"));
  await florida.repartition(1).write.option("header", true).csv(path);
}
