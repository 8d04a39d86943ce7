// A report counts the tickets of each make, many times a day. The tickets are saved as JSON, and every run reads all of
// it.
//
// Save all the tickets, with all their columns, so that the report reads at most a thirtieth of what they take as CSV.
// Return the name of the format, which the report will read them with.
//
// Grade it with: npm run grade -- choose-a-format

import type { DataFrame } from "shufflebook";

export async function saveTickets(tickets: DataFrame, path: string): Promise<string> {
  const format = "json";
  await tickets.write.format(format).save(path);
  return format;
}
