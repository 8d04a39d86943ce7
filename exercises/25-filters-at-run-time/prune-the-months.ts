// `fines` has the columns date_key, make and month_key, and a folder for each month_key. `dates` has date_key, month_key
// and event. The report counts the fines of the days with a parade, which lie in three months. It opens all twenty-four.
//
// Give the same rows, reading at most five files. `dates` is one file, and the parades move from one data set to the next.
//
// Grade it with: npm run grade -- prune-the-months

import type { DataFrame } from "shufflebook";

export function finesOnParadeDays(fines: DataFrame, dates: DataFrame): DataFrame {
  const parades = dates.filter("event = 'parade'").select("date_key");
  return fines.join(parades, "date_key").groupBy("make").count();
}
