// This Parquet table has a folder for each `year` and `month`, both whole numbers, which were made from the Issue Date.
// The query wants March 2016, and opens all twenty-four folders.
//
// Give the same rows, opening one file.
//
// Grade it with: npm run grade -- open-one-folder

import { F, type DataFrame } from "shufflebook";

export function marchByMake(table: DataFrame): DataFrame {
  const date = F.to_date("Issue Date", "MM/dd/yyyy");
  const march = table.filter(F.year(date).equalTo(2016).and(F.month(date).equalTo(3)));
  return march.groupBy("Vehicle Make").count();
}
