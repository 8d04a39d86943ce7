// Three tallies share one DataFrame. It is cached, and tidily released, and the job is no quicker than it was before.
//
// Return the same rows, reading each ticket once.
//
// Grade it with: npm run grade -- a-cache-does-nothing

import type { DataFrame, Row } from "shufflebook";

export async function tallies(tickets: DataFrame): Promise<Row[]> {
  const cars = tickets.select("Plate Type", "Vehicle Make", "Vehicle Color").cache();
  const queries = (await cars.columns()).map((name) => cars.groupBy(name).count().toDF("value", "count"));
  cars.unpersist();

  const rows: Row[] = [];
  for (const query of queries) rows.push(...(await query.collect()));
  return rows;
}
