// The Parquet table at `path` has the columns summons, amount and month, and a folder for each month. `appeals` has a
// summons and a new_amount for a few of those fines, and a new_amount of null means that the appeal failed and the fine
// stands. The successful ones lie in two months. The update rewrites all twelve.
//
// Leave the same rows at `path` as the starter does, and write at most two files.
//
// Grade it with: npm run grade -- rewrite-less

import type { DataFrame, SparkSession } from "shufflebook";

export async function applyAppeals(spark: SparkSession, path: string, appeals: DataFrame): Promise<void> {
  const updated = spark.read
    .parquet(path)
    .join(appeals, "summons", "left")
    .selectExpr("summons", "coalesce(new_amount, amount) AS amount", "month");
  const writer = updated.repartition("month").write.mode("overwrite").option("partitionOverwriteMode", "dynamic");
  await writer.partitionBy("month").parquet(path);
}
