// Spark has no setting for the size of a file, so measure the data and work out a count. A CSV line is its values, a
// comma between each two and a line end. repartition makes even partitions, and a little slack covers the header and
// the chance of longer rows. For Parquet, write a sample and take its bytes per row.

import { F, type DataFrame } from "shufflebook";

const SLACK = 0.9;

export async function exportTickets(tickets: DataFrame, path: string, maxBytes: number): Promise<void> {
  const columns = await tickets.columns();
  const lineBytes = F.length(F.concat_ws("", ...columns)).plus(columns.length);
  const [{ bytes }] = await tickets.agg(F.sum(lineBytes).alias("bytes")).collect();
  const files = Math.ceil(Number(bytes) / (SLACK * maxBytes));
  await tickets.repartition(files).write.option("header", true).csv(path);
}
