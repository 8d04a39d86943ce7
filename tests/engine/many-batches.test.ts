// Partitions of several batches, checked against arithmetic.
import { expect, test } from "vitest";
import { F, Window } from "../../lib/index.js";
import { testSession } from "../support/spark.js";

const spark = testSession({ "spark.sql.shuffle.partitions": 3 });
const ROWS = 300_000;
const numbers = spark.range(0, ROWS, 1, 2).selectExpr("id", "lpad(id * 7919 % 100003, 6, '0') AS text");
const textOf = (id: number) => String((id * 7919) % 100_003).padStart(6, "0");

test("a hash aggregate finds every group", async () => {
  const counts = numbers.groupBy("text").agg(F.count("*").alias("n"), F.sum("id").alias("ids"));
  expect(await counts.selectExpr("count(*) AS groups", "sum(n) AS rows", "sum(ids) AS ids").collect()).toEqual([
    { groups: 100_003, rows: ROWS, ids: (ROWS * (ROWS - 1)) / 2 },
  ]);
});

test.each([1, 4, 70_000])("a sort aggregate keeps groups whole across batches, with %i groups", async (groups) => {
  const expected = Array<string>(groups).fill("");
  for (let id = 0; id < ROWS; id++) if (textOf(id) > expected[id % groups]) expected[id % groups] = textOf(id);
  const largest = numbers.groupBy(F.col("id").mod(groups).alias("key")).agg(F.max("text").alias("text"));
  expect(await largest.explainString()).toContain("SortAggregate");
  expect((await largest.orderBy("key").collect()).map(({ text }) => text)).toEqual(expected);
});

test("a global sort, and a top-N at the driver or in an executor, agree with a plain sort", async () => {
  const ids = Array.from({ length: ROWS }, (_, id) => id).sort(
    (a, b) => ((a * 7919) % 100_003) - ((b * 7919) % 100_003) || b - a,
  );
  const ordered = numbers.orderBy("text", F.desc("id"));
  const idsOf = async (df) => (await df.collect()).map(({ id }) => id);
  expect(await idsOf(ordered)).toEqual(ids);
  expect(await idsOf(ordered.limit(40_000))).toEqual(ids.slice(0, 40_000));
  expect(await idsOf(ordered.limit(9).filter("id >= 0"))).toEqual(ids.slice(0, 9));
});

test("a round-robin shuffle is even, and a sort's ranges nearly so", async () => {
  expect(await numbers.repartition(6).partitionSizes()).toEqual(Array(6).fill(ROWS / 6));
  for (const size of await numbers.repartitionByRange(4, "text").partitionSizes())
    expect(Math.abs(size / ROWS - 0.25)).toBeLessThan(0.05);
});

test("ids stay distinct across batches and partitions", async () => {
  expect(await numbers.select(F.monotonically_increasing_id()).distinct().count()).toBe(ROWS);
});

test.each(["broadcast", "shuffle_hash", "merge"])("a left join by %s pairs each row with its own", async (hint) => {
  const evens = numbers.filter("id % 2 = 0").selectExpr("id", "text AS copy");
  const joined = numbers.join(evens.hint(hint), "id", "left");
  const found = joined.selectExpr("count(*) AS rows", "count(copy) AS paired", "count_if(copy = text) AS equal");
  expect(await found.collect()).toEqual([{ rows: ROWS, paired: ROWS / 2, equal: ROWS / 2 }]);
});

test.each([1, 7, 50_000])("a window sees each of %i groups whole, and so do min and max", async (groups) => {
  const keyed = numbers.withColumn("key", F.col("id").mod(groups));
  const before = keyed.withColumn("before", F.lag("id").over(Window.partitionBy("key").orderBy("id")));
  expect(await before.filter(`id - before = ${groups}`).count()).toBe(ROWS - groups);
  const ends = keyed.groupBy("key").agg(F.min("id").alias("least"), F.max("id").alias("greatest"));
  expect(await ends.filter(`least = key AND greatest + ${groups} >= ${ROWS}`).count()).toBe(groups);
});

test("two stages that test the same set, and one between them that tests another, find their own", async () => {
  const among = (step) => F.col("id").isin(...Array.from({ length: 40 }, (_, index) => index * step));
  const kept = numbers.filter(among(6000)).repartition(2).limit(99).filter(among(4000)).repartition(2).limit(99);
  expect(await kept.filter(among(6000)).count()).toBe(14);
});
