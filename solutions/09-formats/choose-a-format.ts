// Only a column format lets a scan leave the other nineteen columns on disk. Each Parquet file also has a footer that
// every scan reads, and on data this small sixteen footers weigh more than the column does. So write few files.

import type { DataFrame } from "shufflebook";

export async function saveTickets(tickets: DataFrame, path: string): Promise<string> {
  const format = "parquet";
  await tickets.coalesce(2).write.format(format).save(path);
  return format;
}
