// The Parquet table at `path` has a folder for each `month`, from 1 to 12. Most hold one file. Two have been loaded in
// pieces, and which two changes from night to night. The nightly compaction rewrites all twelve.
//
// Leave the same rows at `path`, with one file in each folder, and write at most two files.
//
// Grade it with: npm run grade -- compact-what-needs-it

import type { SparkSession } from "shufflebook";

export async function compact(spark: SparkSession, path: string): Promise<void> {
  const table = spark.read.parquet(path);
  const writer = table.repartition("month").write.mode("overwrite").option("partitionOverwriteMode", "dynamic");
  await writer.partitionBy("month").parquet(path);
}
