// Three counts of the tickets from other states. The author knew about caching, and there is a cache. Yet the tickets
// are read three times, and the cache is never used at all. There are two separate mistakes.
//
// Give the same rows, reading the tickets once.
//
// Grade it with: npm run grade -- the-cache-that-misses

import { F, type DataFrame, type Row } from "shufflebook";

const COLUMNS = ["Registration State", "Vehicle Make", "Violation County"];

export async function visitorCounts(tickets: DataFrame): Promise<Row[]> {
  const visitors = tickets.filter(F.col("Registration State").notEqual("NY"));
  const kept = visitors.select(...COLUMNS).cache();
  const counts = COLUMNS.map((column) => visitors.groupBy(column).count());
  await kept.unpersist();

  const rows: Row[] = [];
  for (const count of counts) rows.push(...(await count.collect()));
  return rows;
}
