// A day belongs to one month, so joining on month_key as well changes no row. But the join is now on the column that names
// the folders, and dynamic partition pruning takes the three months from the broadcast of the parades.

import type { DataFrame } from "shufflebook";

export function finesOnParadeDays(fines: DataFrame, dates: DataFrame): DataFrame {
  const parades = dates.filter("event = 'parade'");
  return fines.join(parades, ["month_key", "date_key"]).groupBy("make").count();
}
