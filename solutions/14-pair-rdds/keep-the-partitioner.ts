// map may change the keys, so Spark forgot the partitioner and shuffled again for each reduceByKey. mapValues keeps it.
// One aggregateByKey of both counts would do as well, and shuffle fewer records.

import type { RDD } from "shufflebook";

export function streetCleaningShare(codes: RDD<[string, string]>): RDD<[string, number]> {
  const byPlate = codes.partitionBy(4);
  const all = byPlate.mapValues(() => 1).reduceByKey((a, b) => a + b);
  const cleaning = byPlate.mapValues((code) => Number(code === "21")).reduceByKey((a, b) => a + b);
  return all
    .join(cleaning)
    .filter(([, [count]]) => count > 1)
    .mapValues(([count, hits]) => hits / count);
}
