import { afterEach, beforeAll, expect, test } from "vitest";
import { approximately, configure, rowArrays, sorted } from "../support/spark.js";
import { comparablePlan, readCases, referenceSession, schemaOf, verbosePlan } from "./reference.js";

const { spark, run, saveTables } = referenceSession();

beforeAll(saveTables);
afterEach(() => spark.catalog.clearCache());

test.each(readCases("reference/plans.json").scenarios)("$name", async (expected) => {
  // Classic PySpark sends a list of rows to the executors, as Spark does here with local data over this size.
  if (expected.source.includes("createDataFrame"))
    spark.conf.set("spark.sql.execution.arrow.localRelationThreshold", 0);
  configure(spark, expected.conf);
  const df = await run(expected.source);

  const sizes = await df.partitionSizes();
  // Where a skewed partition is cut depends on byte counts, which may differ.
  const isSplit = expected.plan.includes("skew=true");
  if (!isSplit) expect(sizes).toHaveLength(expected.outputPartitions);
  expect(sizes.reduce((sum, size) => sum + size, 0)).toBe(expected.rowCount);
  if (expected.rowsPerPartition && !isSplit) expect(sizes).toEqual(expected.rowsPerPartition);

  await df.collect();
  const shuffles = spark.lastJob().stages.filter(({ kind }) => kind === "shuffle");
  expect(sorted(shuffles.map(({ exchange, metrics }) => [exchange, metrics.shuffleRecordsWritten]))).toEqual(
    sorted(expected.shuffles.map(({ partitioning, records }) => [partitioning, records])),
  );
  expect(await verbosePlan(df)).toBe(comparablePlan(expected.plan));
  expect((await schemaOf(df)).map((field) => field.slice(0, 2))).toEqual(expected.schema);

  if (!expected.rows) return;
  const arranged = (rows) => (expected.ordered ? approximately(rows) : sorted(rows.map(approximately)));
  expect(arranged(await rowArrays(df))).toEqual(arranged(expected.rows));
});
