// The table is Parquet, sorted by Plate ID. The query wants the plates that start with B and whose digits add up to an
// even number, and it reads every row.
//
// Give the same rows, reading at most a quarter of the table.
//
// Grade it with: npm run grade -- unseal-the-filter

import { F, type DataFrame } from "shufflebook";

export function evenBPlates(table: DataFrame): DataFrame {
  const isWanted = F.udf((plate: string) => {
    const sum = [...plate.replace(/\D/g, "")].reduce((total, digit) => total + Number(digit), 0);
    return plate.startsWith("B") && sum % 2 === 0;
  }, "boolean");
  return table.filter(isWanted("Plate ID"));
}
