// Pruning takes its months from a broadcast of the dates, and the side that an outer join keeps cannot be broadcast. So
// count with an inner join, where it can. A second join, between two tiny tables, brings back the days with no fines.
//
// Collecting the months and filtering the fines with isin works as well.

import { F, type DataFrame } from "shufflebook";

export function finesOnSnowDays(fines: DataFrame, dates: DataFrame): DataFrame {
  const snowDays = dates.filter("weather = 'snow'");
  const counts = fines.join(F.broadcast(snowDays), ["month_key", "date_key"]).groupBy("date_key").count();
  return snowDays.join(counts, "date_key", "left").selectExpr("date_key", "coalesce(count, 0) AS fines");
}
