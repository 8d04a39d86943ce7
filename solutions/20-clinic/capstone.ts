// One change for each budget:
//
//   1. A built-in filter lets the scan skip the other year's folder. The UDF hid the condition from it.
//   2. The figures come from the report that was written, in one action. Each of the three used to run the whole pipeline.
//   3. The lookup is broadcast, so that only subtotals are shuffled.
//   4. The coalesce(1) is gone. It made one task do the whole scan.
//   5. The repartition is by the folders' column. Dealing rows out in turn gave every task some of every county.

import { F, type SparkSession } from "shufflebook";

interface Paths {
  /** Parquet, with a folder for each year. */
  tickets: string;
  /** CSV with a header. */
  plateTypes: string;
  report: string;
}

export async function nightlyReport(
  spark: SparkSession,
  paths: Paths,
): Promise<{ tickets: number; lines: number; busiest: number }> {
  const tickets = spark.read.parquet(paths.tickets).filter("year = 2016");
  const plateTypes = spark.read.csv(paths.plateTypes, { header: true });

  const report = tickets.join(F.broadcast(plateTypes), "Plate Type").groupBy("county", "Description").count();
  await report.repartition("county").write.partitionBy("county").parquet(paths.report);

  const written = spark.read.parquet(paths.report);
  const [{ total, lines, busiest }] = await written
    .agg(F.sum("count").alias("total"), F.count("*").alias("lines"), F.max("count").alias("busiest"))
    .collect();
  return { tickets: total, lines, busiest };
}
