import { expect, test, vi } from "vitest";
import { F, Window } from "../../lib/index.js";
import { rowArrays, testSession } from "../support/spark.js";

const spark = testSession({ "spark.sql.shuffle.partitions": 3 });

test.each([1, 2, 40_000])("windows over %i groups are right across many batches", async (groups) => {
  const window = Window.partitionBy(F.col("id").mod(groups)).orderBy("id");
  const rows = await rowArrays(
    spark
      .range(100_000)
      .select(
        "id",
        F.row_number().over(window),
        F.sum("id").over(window),
        F.lag("id").over(window),
        F.sum("id").over(window.rowsBetween(-1, 0)),
      )
      .orderBy("id"),
  );
  const expected = rows.map((_, id) => {
    const count = Math.floor(id / groups) + 1;
    const previous = id < groups ? null : id - groups;
    return [id, count, (count * (id + (id % groups))) / 2, previous, id + (previous ?? 0)];
  });
  expect([rows.length, rows.find((row, id) => String(row) !== String(expected[id]))]).toEqual([100_000, undefined]);
});

test("a window with no partition warns", async () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  await spark
    .range(3)
    .select(F.rank().over(Window.orderBy("id")))
    .collect();
  expect(warn.mock.calls).toEqual([[expect.stringContaining("single task")]]);
});

test("a top N of each group shuffles only each task's best", async () => {
  const ranked = spark
    .range(0, 10_000, 1, 4)
    .withColumn("n", F.row_number().over(Window.partitionBy(F.col("id").mod(5)).orderBy(F.desc("id"))));
  expect((await ranked.filter("n <= 2").orderBy("id").collect()).map(({ id }) => id)).toEqual(
    Array.from({ length: 10 }, (_, n) => 9990 + n),
  );
  expect(spark.lastJob().stages[0].metrics.shuffleRecordsWritten).toBe(4 * 5 * 2);
});

test("arrays go to and from JavaScript whole", async () => {
  const rows = [{ longs: [1, null, 2n ** 60n], doubles: [NaN, -0, 1.5], days: [[new Date(0)], []], texts: ["", '"]'] }];
  const df = spark.createDataFrame(rows);
  expect((await df.schema()).map(({ type }) => type)).toEqual([
    "array<long>",
    "array<double>",
    "array<array<timestamp>>",
    "array<string>",
  ]);
  expect(await df.repartition(2, "longs").distinct().orderBy("texts").collect()).toEqual(rows);
});

test("approx_count_distinct is within three times its error at any count", async () => {
  for (const count of [0, 1, 300, 500, 1000, 2000, 3000, 50_000]) {
    const { n } = (await spark
      .range(count)
      .agg(F.approx_count_distinct(F.col("id").cast("string")).alias("n"))
      .first()) as { n: number };
    expect(Math.abs(n - count)).toBeLessThanOrEqual(0.15 * count);
  }
});

test("a sample with no seed is the same each time it runs, and differs from another", async () => {
  const one = spark.range(1000).sample(0.5);
  const other = spark.range(1000).sample({ fraction: 0.5 });
  expect(await one.collect()).toEqual(await one.collect());
  expect(await one.collect()).not.toEqual(await other.collect());
  expect(() => spark.range(1).sample(1.5)).toThrow("from 0 to 1, not 1.5");
});

test("a sample with replacement repeats rows as a Poisson draw would", async () => {
  const [[rows, distinct]] = await rowArrays(
    spark.range(100_000).sample(true, 2, 1).agg(F.count("*"), F.countDistinct("id")),
  );
  expect(rows / 100_000).toBeCloseTo(2, 1);
  expect(distinct / 100_000).toBeCloseTo(1 - Math.exp(-2), 2);
});

test("isEmpty stops at the first partition that has a row", async () => {
  expect([await spark.range(0, 1000, 1, 10).isEmpty(), spark.lastJob().metrics.numTasks]).toEqual([false, 1]);
  expect([await spark.range(0, 1000, 1, 10).filter("id < 0").isEmpty(), spark.lastJob().metrics.numTasks]).toEqual([
    true,
    10,
  ]);
});

test("a UDF gets nulls and its values, and its mistakes are named", async () => {
  const df = spark.createDataFrame([["a"], [null]], "s STRING");
  const tagged = F.udf((text, { tag }) => `${text}${tag}`, "string", { tag: "!" });
  expect(await rowArrays(df.select(tagged("s")))).toEqual([["a!"], ["null!"]]);
  await expect(df.select(F.udf(() => "x", "int")("s")).collect()).rejects.toThrow(
    /UDF <lambda>: the type "INT" cannot hold 'x'/,
  );
  await expect(df.select(F.udf((text) => text.length, "int")("s")).collect()).rejects.toThrow(
    /threw: Cannot read.*\n\(In stage \d+, partition 1/,
  );
  expect(() => F.udf(() => df)).toThrow(/uses `df`[^]*F\.udf\(\(value, \{ df \}\)/);
});
