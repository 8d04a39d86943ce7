// The partitions are even already and only too many, which is the case that coalesce is for: each of four tasks reads a
// few of them and writes one file. coalesce(1) would not shuffle either, but would leave all the reading to one task.

import { F, type DataFrame } from "shufflebook";

export async function exportNewYork(tickets: DataFrame, path: string): Promise<void> {
  const newYork = tickets.filter(F.col("Registration State").equalTo("NY"));
  await newYork.coalesce(4).write.option("header", true).csv(path);
}
