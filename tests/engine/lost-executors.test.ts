import { expect, test } from "vitest";
import { F, SparkSession } from "../../lib/index.js";
import { rowArrays, sorted, testFolder, testSession } from "../support/spark.js";

const spark = testSession({
  "spark.sql.shuffle.partitions": 4,
  "spark.sql.adaptive.enabled": false,
  "spark.sql.autoBroadcastJoinThreshold": -1,
});
const { sparkContext } = spark;
const { path } = testFolder();
const numbers = () => spark.range(0, 20_000, 1, 4).withColumn("key", F.col("id").mod(50));
const failedTasks = () => spark.lastJob().tasks.filter(({ status }) => status === "failed").length;

/** With one executor, which task it dies in does not depend on timing. */
async function onOne(work) {
  const session = SparkSession.builder().master("local[1]").config("spark.sql.adaptive.enabled", false).create();
  try {
    await work(session);
  } finally {
    await session.stop();
  }
}

test.each([1, 2, 3, 4, 5])("an executor that dies in its task %i changes no result", async (inTask) => {
  const query = numbers()
    .repartition(4)
    .join(numbers().groupBy("key").agg(F.sum("id").alias("total")), "key")
    .groupBy("total")
    .count()
    .orderBy("total");
  const expected = await query.collect();
  await sparkContext.killExecutor(inTask % 2, { inTask });
  expect(await query.collect()).toEqual(expected);
  expect(failedTasks()).toBeGreaterThan(0);
});

test("lost shuffle files are written again by a stage of their own, back to the source", () =>
  onOne(async (one) => {
    await one.sparkContext.killExecutor(0, { inTask: 7 });
    expect(
      await one.range(0, 100, 1, 3).repartition(2, "id").select(F.col("id").mod(7)).repartition(2).partitionSizes(),
    ).toSatisfy(([a, b]) => a + b === 100);
    expect(one.lastJob().stages.map(({ kind, tasks }) => `${kind} ${tasks.length}`)).toEqual([
      "shuffle 3",
      "shuffle 2",
      "result 3",
      "shuffle 2",
      "shuffle 3",
    ]);
  }));

test("a cache and the shuffle below it come back in a later job", async () => {
  const cached = numbers().groupBy("key").count().cache();
  const expected = sorted(await rowArrays(cached));
  await Promise.all([0, 1].map((id) => sparkContext.killExecutor(id)));
  expect((await spark.caches())[0].partitions).toEqual([]);
  expect(sorted(await rowArrays(cached))).toEqual(expected);
  expect(spark.lastJob().metrics.recordsRead).toBe(20_000);
  await cached.unpersist();
});

test("so does the broadcast below a cache", async () => {
  const names = spark.range(50).selectExpr("id AS key", "concat('n', id) AS name");
  const named = numbers().join(F.broadcast(names), "key").cache();
  const sevens = () => named.filter("name = 'n7'").count();
  expect(await sevens()).toBe(400);
  for (const executor of [0, 1]) await sparkContext.killExecutor(executor);
  expect(await sevens()).toBe(400);
  expect(spark.lastJob().metrics.bytesCached).toBeGreaterThan(0);
  named.unpersist();
});

test("so does an RDD's shuffle, which would have been skipped", async () => {
  const counts = sparkContext
    .parallelize([1, 2, 1, 3], 2)
    .map((key) => [key, 1])
    .reduceByKey((a, b) => a + b);
  const expected = await counts.collect();
  await Promise.all([0, 1].map((id) => sparkContext.killExecutor(id)));
  expect([await counts.collect(), spark.lastJob().metrics.shuffleRecordsWritten]).toEqual([expected, 4]);
});

test("a write whose executor dies has each row once", async () => {
  const folder = path();
  const dies = F.udf((id, { attemptNumber }) => (attemptNumber === 0 && id === 99_000 ? process.exit(1) : id), "long");
  await spark
    .range(0, 100_000, 1, 1)
    .select(dies("id").alias("id"))
    .write.option("maxRecordsPerFile", 20_000)
    .parquet(folder);
  expect(failedTasks()).toBe(1);
  expect(await rowArrays(spark.read.parquet(folder).agg(F.count("*"), F.countDistinct("id")))).toEqual([
    [100_000, 100_000],
  ]);
});

test("a task that kills every executor fails after four attempts, and the next job runs", async () => {
  const fatal = spark.range(0, 1, 1, 1).select(F.udf(() => process.exit(1))("id"));
  await expect(fatal.collect()).rejects.toThrow(/EXECUTOR_LOST[^]*after 4 attempts/);
  expect(await numbers().count()).toBe(20_000);
});

test("a shuffle that comes out differently the second time fails, rather than lose rows", () =>
  onOne(async (one) => {
    await one.sparkContext.killExecutor(0, { inTask: 3 });
    const chance = F.udf(() => Math.random(), "double");
    await expect(one.range(0, 1000, 1, 1).select(chance("id")).repartition(3).collect()).rejects.toThrow(
      "gave other rows",
    );
  }));

test("an executor that is not there is refused", async () => {
  await expect(sparkContext.killExecutor(2)).rejects.toThrow("The executors are 0 to 1");
  await expect(sparkContext.killExecutor(0, { inTask: 0 })).rejects.toThrow("1 or more");
});
