// Every night this reads the tickets of 2016, names their plate types, counts them by county and type, and writes a
// folder for each county. It also returns three figures for the log. It is right, and it has five separate problems.
//
// Give the same report and the same figures within all five budgets. Automatic broadcasts are off. The scorecard shows
// which budgets you have met, so fix one problem at a time.
//
//   1. No scan reads more than 60% of the table.
//   2. All the scans together read the table 1.1 times at most.
//   3. The shuffles carry at most a third as many records as the table has.
//   4. No task takes in more than 40% as many rows as the table has.
//   5. Each folder of the report has one file.
//
// Grade it with: npm run grade -- capstone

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
  const isThisYear = F.udf((year: number) => year === 2016, "boolean");
  const tickets = spark.read.parquet(paths.tickets).filter(isThisYear("year")).coalesce(1);
  const plateTypes = spark.read.csv(paths.plateTypes, { header: true });

  const report = tickets.join(plateTypes, "Plate Type").groupBy("county", "Description").count();
  await report.repartition(24).write.partitionBy("county").parquet(paths.report);

  const [{ total }] = await report.agg(F.sum("count").alias("total")).collect();
  const [{ busiest }] = await report.agg(F.max("count").alias("busiest")).collect();
  return { tickets: total, lines: await report.count(), busiest };
}
