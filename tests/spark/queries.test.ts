import { expect, test } from "vitest";
import { approximately, rowsAsText, sorted } from "../support/spark.js";
import { attempt, comparablePlan, readCases, referenceSession, schemaOf, verbosePlan } from "./reference.js";

const { spark, run } = referenceSession();

const withoutFileDetails = (plan: string) =>
  plan.replace(/ Batched.*?(DataFilters.*?), Format.*?(PushedFilters.*?), ReadSchema.*/g, " $1 $2");

test.each(readCases("recorded/queries.json"))("$source", async (expected) => {
  spark.conf.set("spark.sql.shuffle.partitions", 8);
  const build = () => run(`df = ${expected.source}`);
  if (expected.error)
    return expect(await attempt(async () => (await build()).collect())).toEqual({ error: expected.error });

  const df = await build();
  // Spark numbers several DISTINCT aggregates in the order of a hash map, so there only the operators can be compared.
  const comparable = (plan) => (plan.includes("Expand") ? plan.replace(/(\w)[ (].*/g, "$1") : plan);
  expect(comparable(withoutFileDetails(await verbosePlan(df)))).toBe(comparable(comparablePlan(expected.plan)));
  expect(await schemaOf(df)).toEqual(expected.schema);

  // Which rows a sample picks, and so where the ranges fall, may differ.
  const summary = (sizes) =>
    expected.plan.includes("rangepartitioning") ? [sizes.length, sizes.reduce((a, b) => a + b)] : sizes;
  expect(summary(await df.partitionSizes())).toEqual(summary(expected.sizes));
  if (expected.rows)
    expect(sorted((await rowsAsText(df)).map(approximately))).toEqual(sorted(expected.rows.map(approximately)));
});
