import { F } from "shufflebook";
import { honest, overBudget, wrongRows } from "./reasons.js";

const saveSorted = (fines, path, ...order) =>
  fines
    .repartition(1)
    .sortWithinPartitions(...order)
    .write.option("parquet.block.row.count.limit", 100)
    .parquet(path);

const UNSCALED_Z = Array.from(
  { length: 20 },
  (_, n) => `(bigint(day & ${2 ** n}) << ${n}) + (bigint(vehicle & ${2 ** n}) << ${n + 1})`,
).join(" + ");

const replaceMonths = (rows, path) =>
  rows
    .repartition("month")
    .write.mode("overwrite")
    .option("partitionOverwriteMode", "dynamic")
    .partitionBy("month")
    .parquet(path);

function crowdedRows(table) {
  const files = table
    .withColumn("file", F.input_file_name())
    .groupBy("month")
    .agg(F.countDistinct("file").alias("files"));
  return table.join(files.filter("files > 1"), "month", "semi");
}

const withNewAmounts = (joined) => joined.selectExpr("summons", "coalesce(new_amount, amount) AS amount", "month");

function updateMonthsOf(table, path, appeals) {
  const months = table.join(appeals, "summons").select("month").distinct();
  return replaceMonths(withNewAmounts(table.join(months, "month").join(appeals, "summons", "left")), path);
}

export default {
  "serve-both-lookups": [
    honest("bands of days, each sorted by vehicle", (fines, path) =>
      saveSorted(fines, path, F.expr("day DIV 74"), "vehicle"),
    ),
    wrongRows("saving the band as a column", (fines, path) =>
      saveSorted(fines.withColumn("band", F.expr("day DIV 74")), path, "band", "vehicle"),
    ),
    overBudget("a Z-order of the columns as they are", "records read in the lookups", (fines, path) =>
      saveSorted(fines, path, F.expr(UNSCALED_Z)),
    ),
  ],

  "compact-what-needs-it": [
    honest("a semi join with the crowded months", (spark, path) =>
      replaceMonths(crowdedRows(spark.read.parquet(path)), path),
    ),
    wrongRows("compacting one file's rows of each crowded month", (spark, path) => {
      const table = spark.read.parquet(path).withColumn("file", F.input_file_name());
      const spans = table.groupBy("month").agg(F.min("file").alias("first"), F.max("file").alias("file"));
      const lastFiles = spans.filter("first <> file").select("file");
      return replaceMonths(table.join(lastFiles, "file", "semi").drop("file"), path);
    }),
    overBudget("taking the latest months to be the crowded ones", "files in one folder", (spark, path) =>
      replaceMonths(spark.read.parquet(path).filter("month >= 11"), path),
    ),
  ],

  "rewrite-less": [
    honest("one query, which joins with the months that change", (spark, path, appeals) =>
      updateMonthsOf(spark.read.parquet(path), path, appeals.dropna()),
    ),
    wrongRows("writing only the rows that change", (spark, path, appeals) =>
      replaceMonths(withNewAmounts(spark.read.parquet(path).join(appeals.dropna(), "summons")), path),
    ),
    overBudget("counting a failed appeal as a change", "files written", (spark, path, appeals) =>
      updateMonthsOf(spark.read.parquet(path), path, appeals),
    ),
  ],
};
