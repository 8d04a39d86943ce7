// The three queries were only recipes when unpersist() was called, so the cache was gone before anything had filled it.
// A cache has to outlive the last action that needs it.

import type { DataFrame, Row } from "shufflebook";

export async function tallies(tickets: DataFrame): Promise<Row[]> {
  const cars = tickets.select("Plate Type", "Vehicle Make", "Vehicle Color").cache();
  const queries = (await cars.columns()).map((name) => cars.groupBy(name).count().toDF("value", "count"));

  const rows: Row[] = [];
  for (const query of queries) rows.push(...(await query.collect()));
  cars.unpersist();
  return rows;
}
