import { afterEach, beforeAll, expect, test, vi } from "vitest";
import { approximately, configure, rowsAsText, sorted } from "../support/spark.js";
import { attempt, comparablePlan, readCases, referenceSession, schemaOf, verbosePlan } from "./reference.js";

const { spark, run, saveTables } = referenceSession();

vi.spyOn(console, "warn").mockImplementation(() => {});
beforeAll(saveTables);
afterEach(() => spark.catalog.clearCache());

const withoutFileDetails = (plan: string) =>
  plan.replace(
    / Batched: \w+,( Bucketed: .*?,)? (DataFilters.*?), Format.*?(PartitionFilters.*?), ReadSchema: struct<.*>/g,
    "$1 $2 $3",
  );

// Below an EmptyRelation, Spark shows the logical plan that it dropped.
const upToEmptyRelation = (plan: string) => plan.replace(/(?<=EmptyRelation)[^]*(?=\n\+- == Initial Plan)/, "");

const cases = ["queries", "adaptive", "excluded"].flatMap((name) =>
  readCases(`recorded/${name}.json`).map((each) => ({ ...each, name })),
);

test.each(cases)("$name: $source", async (expected) => {
  configure(spark, {
    "spark.sql.shuffle.partitions": 8,
    "spark.sql.adaptive.enabled": expected.name === "adaptive",
    "spark.checkpoint.dir": "checkpoints",
  });
  const steps = expected.source.split(" ; ");
  const build = () => run([...steps.slice(0, -1), `df = ${steps.at(-1)}`].join("\n"));
  if (expected.error)
    return expect(await attempt(async () => (await build()).collect())).toEqual({ error: expected.error });

  const df = await build();
  await df.collect();
  // Spark numbers several DISTINCT aggregates in the order of a hash map, so there only the operators can be compared.
  const comparable = (plan) => (plan.includes("Expand") ? plan.replace(/(\w)[ (].*/g, "$1") : upToEmptyRelation(plan));
  expect(comparable(withoutFileDetails(await verbosePlan(df)))).toBe(comparable(comparablePlan(expected.plan)));
  expect(await schemaOf(df)).toEqual(expected.schema);

  // Which rows a sample picks, and so where the ranges fall, may differ.
  const summary = (sizes) =>
    expected.plan.includes("rangepartitioning") ? [sizes.length, sizes.reduce((a, b) => a + b)] : sizes;
  expect(summary(await df.partitionSizes())).toEqual(summary(expected.sizes));
  if (expected.rows)
    expect(sorted((await rowsAsText(df)).map(approximately))).toEqual(sorted(expected.rows.map(approximately)));
});
