// Plans built by loops. Growth is judged by counting function calls and by the size of plans; bench/long-plans.js has the times.
import { Session } from "node:inspector/promises";
import { F, SparkSession, type DataFrame } from "shufflebook";
import { afterAll, afterEach, describe, expect, test } from "vitest";
import { KINDS, MIXABLE, mixture } from "../../bench/support/long-plans.js";

const spark = SparkSession.builder().master("local[1]").config("spark.sql.shuffle.partitions", 2).create();
afterEach(() => spark.catalog.clearCache());
afterAll(() => spark.stop());

const { col } = F;
const planOf = (df): Promise<string> => df.backend.explain(df.query, "simple");
const valuesOf = async (df: DataFrame, name = "x") =>
  (await df.collect()).map((row) => row[name]).sort((a, b) => a - b);
const upTo = (count: number) => Array.from({ length: count }, (_, index) => index);

/** Adds 100 to each x below `steps`, one value a step. */
function recoded(df: DataFrame, steps: number) {
  for (const step of upTo(steps))
    df = df.withColumn("x", F.when(col("x").equalTo(step), col("x").plus(100)).otherwise(col("x")));
  return df;
}
const numbers = () => spark.range(0, 20, 1, 1).selectExpr("id", "id AS x");

describe("a filter over a column that a loop redefines", () => {
  test("goes to the bottom while that is affordable, as in Spark", async () => {
    expect(await planOf(recoded(numbers(), 5).filter("x > 5"))).toMatch(/Filter [^\n]*\n *\+- Range/);
  });

  test("stays near the top of a longer loop, and keeps the right rows", async () => {
    const df = recoded(numbers(), 11).filter("x > 15 AND x != 103");
    expect((await planOf(df)).length).toBeLessThan(3000);
    expect(await valuesOf(df)).toEqual([16, 17, 18, 19, 100, 101, 102, 104, 105, 106, 107, 108, 109, 110]);
  });

  test("does not hold back its tests of other columns", async () => {
    const df = recoded(numbers().withColumn("q", F.expr("10 / id")), 12).filter("x > 5 AND id != 0");
    expect(await planOf(df)).toMatch(/Filter NOT \(id#\d+L = 0\)\n *\+- Range/);
    expect(await valuesOf(df, "q")).toHaveLength(19);
  });

  test("lets a later test that cannot fail guard a step at the bottom", async () => {
    const texts = numbers().selectExpr("x", "if(id < 5, '', 'ab') AS s").repartition(1);
    const df = recoded(texts.withColumn("q", F.expr("10 / length(s)")), 12).filter("x > 5 AND length(s) > 0");
    expect(await valuesOf(df, "q")).toEqual(upTo(15).map(() => 5));
  });

  test("still guards the step before it against an error", async () => {
    const df = recoded(numbers(), 12).selectExpr("x - 103 AS y", "10 / (x - 103) AS q").filter("y != 0");
    expect(await valuesOf(df, "q")).toHaveLength(19);
  });

  test("is not overtaken by a test that it guards", async () => {
    const df = recoded(numbers(), 12).filter("x != 100 AND 10 / id > 2");
    expect(await valuesOf(df, "id")).toEqual([1, 2, 3, 4]);
  });

  test("lets a random test see the same rows", async () => {
    const kept = (steps: number) => recoded(numbers(), steps).filter("rand(7) < 0.5 AND x >= 0 AND id > 4");
    expect(await valuesOf(kept(12), "id")).toEqual(await valuesOf(kept(0), "id"));
  });
});

test("a filter reaches the end of a chain of more joins than the optimizer has rounds", async () => {
  const plan = await planOf(KINDS["left joins"](spark, 110).filter("k = 1"));
  expect(plan).toMatch(/Filter [^\n]*\(id#\d+L % 3\) = 1[^\n]*\n[ :]*\+- Range/);
});

test("a nest of nullif computes each level once", async () => {
  const column = upTo(60).reduce((inner, step) => F.nullif(inner, F.lit(2 * step)), col("x"));
  const df = numbers().select(column.alias("x")).filter("x BETWEEN 2 AND 10");
  expect(await valuesOf(df)).toEqual([3, 5, 7, 9]);
});

test("a constant that doubles at each step is folded", async () => {
  let df = spark.range(1).select(F.lit(1).cast("long").alias("x"));
  for (let step = 0; step < 50; step++) df = df.withColumn("x", col("x").plus(col("x")));
  expect(await valuesOf(df)).toEqual([2 ** 50]);
});

test("caches within caches do not double a plan's text at each level", async () => {
  const df = KINDS["caches of aggregates"](spark, 16);
  expect(await valuesOf(df)).toEqual(upTo(10));
  expect(spark.lastJob().plan.split("\n").length).toBeLessThan(2500);
});

test("a cached DataFrame that is used twice has columns of its own on each side", async () => {
  const cached = numbers().filter("id < 3").cache();
  const shifted = cached.selectExpr("id + 1 AS next", "x AS before");
  const df = cached.join(shifted, cached.col("id").equalTo(col("next"))).select(cached.col("x"), "before");
  expect(await df.orderBy("x").collect()).toEqual([
    { x: 1, before: 0 },
    { x: 2, before: 1 },
  ]);
});

test("a loop that doubles its result is refused before planning it would never end", () => {
  expect(() => upTo(30).reduce((df) => df.union(df), numbers())).toThrow(/over a million steps.*checkpoint/);
  expect(() => upTo(30).reduce((column) => column.plus(column), col("x"))).toThrow(/over a million operators/);
});

test("a plan thousands of operators deep does not overflow the stack", async () => {
  const plan = await planOf(KINDS["aggregates on changing keys"](spark, 990));
  expect(plan.match(/Exchange/g)).toHaveLength(990);
});

test.each([1, 2, 3])("mixture %i gives the rows that its steps give one at a time", async (seed) => {
  // Extra steps that redefine x make the filters among them stay behind.
  const choices = [...MIXABLE, ...upTo(6).flatMap(() => [MIXABLE[0], MIXABLE[4]])];
  const taken = [];
  const noted = choices.map((step) => (df, index) => {
    taken.push(step);
    return step(df, index, spark);
  });
  const whole = mixture(seed, noted)(spark, 40);
  let stepwise = mixture(seed)(spark, 0);
  for (const [index, step] of taken.entries()) stepwise = await step(stepwise, index, spark).localCheckpoint(false);
  const rowsOf = async (df: DataFrame) => (await df.collect()).map((row) => JSON.stringify(row)).sort();
  const expected = await rowsOf(stepwise);
  expect(expected.length).toBeGreaterThan(0);
  expect(await rowsOf(whole)).toEqual(expected);
});

describe("ten times the steps take at most 100 times the function calls to plan", () => {
  const inspector = new Session();
  afterAll(() => inspector.disconnect());
  inspector.connect();

  async function callsToPlan(df: DataFrame) {
    await inspector.post("Profiler.enable");
    await inspector.post("Profiler.startPreciseCoverage", { callCount: true });
    await planOf(df);
    const { result } = await inspector.post("Profiler.takePreciseCoverage");
    await inspector.post("Profiler.stopPreciseCoverage");
    const functions = result.filter(({ url }) => url.includes("/dist/plan")).flatMap((script) => script.functions);
    return functions.reduce((sum, { ranges }) => sum + ranges[0].count, 0);
  }

  test.each([
    "when and filter in turn",
    "when, semi join at the end",
    "new columns from the last two",
    "copies of filtered columns",
    "inner joins, filter at the end",
    "joins on a condition",
    "joins after a repartition",
    "unions with new columns",
    "changing windows",
    "caches of new columns",
  ])("%s", async (name) => {
    const short = await callsToPlan(KINDS[name](spark, 6));
    spark.catalog.clearCache();
    const long = await callsToPlan(KINDS[name](spark, 60));
    expect(long).toBeGreaterThan(short);
    expect(long / short).toBeLessThan(100);
  });
});
