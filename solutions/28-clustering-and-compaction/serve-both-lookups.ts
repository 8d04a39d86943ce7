// In Z-order each row group is a tile, fairly narrow in both columns. Both are first scaled to six bits. Without that, the
// ten highest bits would all be the vehicle's, and the order would do nothing for the day.

import { F, type DataFrame } from "shufflebook";

const BITS = 6;

export async function saveForLookups(fines: DataFrame, path: string): Promise<void> {
  const pairOfBits = (n: number): string => `((x & ${2 ** n}) << ${n}) + ((y & ${2 ** n}) << ${n + 1})`;
  const zValue = F.expr(Array.from({ length: BITS }, (_, n) => pairOfBits(n)).join(" + "));
  const ordered = fines
    .withColumn("x", F.expr(`int(day / 731 * ${2 ** BITS})`))
    .withColumn("y", F.expr(`int(vehicle / 1000000 * ${2 ** BITS})`))
    .repartition(1)
    .sortWithinPartitions(zValue)
    .drop("x", "y");
  await ordered.write.option("parquet.block.row.count.limit", 100).parquet(path);
}
