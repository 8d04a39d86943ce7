// First, the counts were built on `visitors`, whose plan does not contain the select that was cached, so nothing
// matched. Second, groupBy and count only describe work. The cache was dropped before any action had run.

import { F, type DataFrame, type Row } from "shufflebook";

const COLUMNS = ["Registration State", "Vehicle Make", "Violation County"];

export async function visitorCounts(tickets: DataFrame): Promise<Row[]> {
  const visitors = tickets.filter(F.col("Registration State").notEqual("NY"));
  const kept = visitors.select(...COLUMNS).cache();
  const counts = COLUMNS.map((column) => kept.groupBy(column).count());

  const rows: Row[] = [];
  for (const count of counts) rows.push(...(await count.collect()));
  await kept.unpersist();
  return rows;
}
