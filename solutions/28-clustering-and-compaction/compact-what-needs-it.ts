// A dynamic overwrite replaces only the folders for which it has rows. So find the months that have more than one file, and
// give it those alone. The rebalance hint gathers each month, and would split one that had grown too large for a file.

import { F, type SparkSession } from "shufflebook";

export async function compact(spark: SparkSession, path: string): Promise<void> {
  const table = spark.read.parquet(path);
  const files = table.select("month", F.input_file_name().alias("file")).distinct();
  const crowded = await files.groupBy("month").count().filter("count > 1").collect();

  const toCompact = table.filter(F.col("month").isin(crowded.map(({ month }) => month)));
  const writer = toCompact
    .hint("rebalance", "month")
    .write.mode("overwrite")
    .option("partitionOverwriteMode", "dynamic");
  await writer.partitionBy("month").parquet(path);
}
