// The sum of the digits may stay in a UDF. The first letter is what rules out row groups, and as a built-in it reaches
// the scan.

import { F, type DataFrame } from "shufflebook";

export function evenBPlates(table: DataFrame): DataFrame {
  const isEven = F.udf((plate: string) => {
    return [...plate.replace(/\D/g, "")].reduce((total, digit) => total + Number(digit), 0) % 2 === 0;
  }, "boolean");
  return table.filter(F.col("Plate ID").startsWith("B").and(isEven("Plate ID")));
}
