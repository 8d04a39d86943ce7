// `fines` has the columns summons, date_key and month_key, and a folder for each month_key. `dates` has date_key, month_key
// and weather. The report counts the fines of each day of snow, and a day on which none was written must show with 0. The
// snow fell in two months, and the join is on the folder's column. Still all twenty-four are opened.
//
// Give the same rows, reading at most four files. `dates` is one file, and the snow moves from one data set to the next.
//
// Grade it with: npm run grade -- keep-the-quiet-days

import { F, type DataFrame } from "shufflebook";

export function finesOnSnowDays(fines: DataFrame, dates: DataFrame): DataFrame {
  const snowDays = dates.filter("weather = 'snow'");
  const joined = snowDays.join(fines, ["month_key", "date_key"], "left");
  return joined.groupBy("date_key").agg(F.count("summons").alias("fines"));
}
