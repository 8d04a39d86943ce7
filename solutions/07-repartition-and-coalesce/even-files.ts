// coalesce joins neighbouring partitions without looking at their sizes, so uneven input stays uneven. repartition with
// no key deals the rows out in turn. That costs a shuffle, and here even files are worth it.

import { F, type DataFrame } from "shufflebook";

export async function export2016(tickets: DataFrame, path: string): Promise<void> {
  const recent = tickets.filter(F.col("Issue Date").endsWith("2016"));
  await recent.repartition(4).write.option("header", true).csv(path);
}
