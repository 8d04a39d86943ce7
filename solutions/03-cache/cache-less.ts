// A cache holds exactly the DataFrame that you call it on: no later filter or select can shrink it. So cache at the
// last point that both questions share, after dropping the rows and the columns that neither needs.

import { F, type DataFrame, type Row } from "shufflebook";

export async function commercialReport(tickets: DataFrame): Promise<Row[]> {
  const commercial = tickets
    .filter(F.col("Plate Type").equalTo("COM"))
    .select("Vehicle Make", "Violation County")
    .cache();
  const byMake = await commercial.groupBy("Vehicle Make").count().collect();
  const byCounty = await commercial.groupBy("Violation County").count().collect();
  await commercial.unpersist();
  return [...byMake, ...byCounty];
}
