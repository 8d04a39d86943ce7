// This is what MERGE does, with folders in place of files. One join finds the folders that hold a row that really changes.
// A second rewrites those folders whole, with their unchanged rows too, since an overwrite keeps nothing of a folder.

import { F, type DataFrame, type SparkSession } from "shufflebook";

export async function applyAppeals(spark: SparkSession, path: string, appeals: DataFrame): Promise<void> {
  const table = spark.read.parquet(path);
  const changes = appeals.filter("new_amount IS NOT NULL");
  const touched = await table.join(changes, "summons", "semi").select("month").distinct().collect();

  const updated = table
    .filter(F.col("month").isin(touched.map(({ month }) => month)))
    .join(appeals, "summons", "left")
    .selectExpr("summons", "coalesce(new_amount, amount) AS amount", "month");
  const writer = updated.repartition("month").write.mode("overwrite").option("partitionOverwriteMode", "dynamic");
  await writer.partitionBy("month").parquet(path);
}
