// For each plate with several tickets, the job gives the share of them that had the code 21. Every step is by plate,
// and yet there are three shuffles.
//
// Give the same pairs with one shuffle.
//
// Grade it with: npm run grade -- keep-the-partitioner

import type { RDD } from "shufflebook";

export function streetCleaningShare(codes: RDD<[string, string]>): RDD<[string, number]> {
  const byPlate = codes.partitionBy(4);
  const all = byPlate.map(([plate]) => [plate, 1]).reduceByKey((a, b) => a + b);
  const cleaning = byPlate.map(([plate, code]) => [plate, Number(code === "21")]).reduceByKey((a, b) => a + b);
  return all
    .join(cleaning)
    .filter(([, [count]]) => count > 1)
    .mapValues(([count, hits]) => hits / count);
}
