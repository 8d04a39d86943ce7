import { expect, test } from "vitest";
import { approximately, configure, rowArrays, sorted } from "../support/spark.js";
import { comparablePlan, readCases, referenceSession, schemaOf, verbosePlan } from "./reference.js";

const { spark, run } = referenceSession();

const NOT_IN_THE_ENGINE = /spark\.sql|createDataFrame|cache\(|parquet|table\(|Window|udf|collect_set/;
const cases = readCases("reference/plans.json").scenarios.filter(({ source }) => !NOT_IN_THE_ENGINE.test(source));

test("every case that uses only the engine's operators is run", () => {
  expect(cases.length).toBe(76);
});

test.each(cases)("$name", async (expected) => {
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
