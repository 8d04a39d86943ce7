import { readdirSync, rmSync } from "node:fs";
import { afterEach, describe, expect, test, vi } from "vitest";
import { F, StorageLevel, type SparkSession } from "../../lib/index.js";
import { rowArrays, sorted, testFolder, testSession } from "../support/spark.js";

const { path, file } = testFolder();
const spark = testSession({ "spark.sql.shuffle.partitions": 4, "spark.local.dir": path("local") });
/** One executor, with room for five partitions of 100,000 longs. */
const small = testSession({ "spark.master": "local[1]", "spark.executor.memory": "4200k", "spark.memory.fraction": 1 });

afterEach(() => [spark, small].forEach(({ catalog }) => catalog.clearCache()));

const metrics = (session = spark) => session.lastJob().metrics;
const longs = (start: number, partitions = 2, session = small) =>
  session.range(start, start + 100_000 * partitions, 1, partitions);
const places = async (session: SparkSession) =>
  (await session.caches()).map(({ partitions }) => partitions.map(({ place }) => place).join());
const scratchFiles = () =>
  readdirSync(path("local"), { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());

describe("a cache", () => {
  test("is filled by the first job that needs it, and read by the next", async () => {
    const jobs = spark.jobs().length;
    const df = spark.range(0, 1000, 1, 4).cache();
    expect([await places(spark), spark.jobs().length]).toEqual([[""], jobs]);
    expect(await df.count()).toBe(1000);
    expect(metrics().recordsRead).toBe(1000);
    expect(await df.filter("id < 10").count()).toBe(10);
    expect(metrics()).toMatchObject({ recordsRead: 0, cachedRecordsRead: 1000 });
    expect(spark.lastJob().stages[0].operators[0].name).toBe("InMemoryTableScan");
  });

  test("is filled only as far as take() reads", async () => {
    await spark.range(0, 1000, 1, 4).cache().take(1);
    expect(await spark.caches()).toMatchObject([{ numPartitions: 4, partitions: [{ partition: 0, place: "memory" }] }]);
  });

  test("is found by its plan, whatever the names, and not by a plan that only gives the same rows", async () => {
    const source = file("1,a\n2,b\n");
    const build = (name) => spark.read.csv(source).filter("_c0 > '1'").select(F.col("_c1").alias(name));
    await build("x").cache().count();
    expect(await build("y").alias("t").collect()).toEqual([{ y: "b" }]);
    expect(metrics().recordsRead).toBe(0);
    await spark.read.csv(source).select("_c0", "_c1").filter("_c0 > '1'").select("_c1").collect();
    expect(metrics().recordsRead).toBe(2);
    expect(await spark.read.csv(file("1,a\n2,c\n")).filter("_c0 > '1'").select("_c1").collect()).toEqual([
      { _c1: "c" },
    ]);
  });

  test("tells apart plans that differ only in a constant, a column or a function", async () => {
    const base = spark.range(3).selectExpr("id", "id * 10 AS tens");
    const double = F.udf((n) => n * 2, "long");
    const triple = F.udf((n) => n * 3, "long");
    const frames = [
      base.select("id"),
      base.select("tens"),
      base.selectExpr("id + 1"),
      base.selectExpr("id + 2"),
      base.select(double("id")),
      base.select(triple("id")),
    ];
    for (const df of frames) await df.cache().count();
    expect(await Promise.all(frames.map(async (df) => (await rowArrays(df))[2][0]))).toEqual([2, 20, 3, 4, 4, 6]);
  });

  test("is read by the executor that holds it", async () => {
    const df = spark.range(0, 400_000, 1, 12).cache();
    await df.count();
    const [{ partitions }] = await spark.caches();
    expect(new Set(partitions.map(({ executor }) => executor)).size).toBe(2);
    await df.partitionSizes();
    expect(spark.lastJob().tasks.map(({ executor }) => executor)).toEqual(partitions.map(({ executor }) => executor));
    // One task now needs the other executor's partitions too.
    expect(await df.coalesce(1).agg(F.sum("id").alias("n")).first()).toEqual({ n: 79_999_800_000 });
    expect(metrics().recordsRead).toBe(0);
  });

  test.each([true, false])(
    "is computed once for both sides of a self-join, with adaptive execution %s",
    async (adaptive) => {
      spark.conf.set("spark.sql.adaptive.enabled", adaptive);
      const df = spark.range(0, 1000, 1, 3).selectExpr("id % 500 AS k").cache();
      expect(await df.join(df.selectExpr("k + 0 AS k").hint("merge"), "k").count()).toBe(2000);
      expect(metrics().recordsRead).toBe(1000);
    },
  );

  test("keeps its level until it is unpersisted, which frees its files too", async () => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    const df = spark.range(1000).repartition(3).persist(StorageLevel.DISK_ONLY);
    await df.cache().count();
    expect(warn).toHaveBeenCalledWith(expect.stringContaining("cached already"));
    expect([await df.storageLevel(), await places(spark)]).toEqual([StorageLevel.DISK_ONLY, ["disk,disk,disk"]]);
    await df.count();
    expect(metrics().cachedBytesReadFromDisk).toBeGreaterThan(8000);
    expect(await df.unpersist().storageLevel()).toBe(StorageLevel.NONE);
    await df.count();
    expect([metrics().recordsRead, scratchFiles()]).toEqual([1000, []]);
    expect(() => df.persist("MEMORY" as never)).toThrow(/not a storage level.*MEMORY_ONLY/);
  });

  test("outlives its files, and is refilled after a write to them", async () => {
    const folder = path();
    await spark.range(3).write.parquet(folder);
    const df = spark.read.parquet(folder).cache();
    await df.count();
    await spark.range(2).write.mode("append").parquet(folder);
    expect(await df.count()).toBe(5);
    rmSync(folder, { recursive: true });
    expect(await df.count()).toBe(5);
  });

  test("built on another survives that one's unpersist, filled or not", async () => {
    const base = spark.range(100).repartition(2).cache();
    const filled = base.filter("id < 10").cache();
    const waiting = base.filter("id < 20").cache();
    await filled.count();
    base.unpersist();
    expect([await filled.count(), metrics().recordsRead]).toEqual([10, 0]);
    expect([await waiting.count(), metrics().recordsRead]).toEqual([20, 100]);
  });

  test("is whole after the job that was filling it fails", async () => {
    const marker = file("");
    const flaky = F.udf(
      (id, { marker }) => (process.getBuiltinModule("fs").existsSync(marker) && id === 70 ? null.x : id),
      "long",
      { marker },
    );
    const df = spark.range(0, 100, 1, 4).select(flaky("id").alias("id")).repartition(2).cache();
    await expect(df.count()).rejects.toThrow("FAILED_EXECUTE_UDF");
    rmSync(marker);
    expect(await df.count()).toBe(100);
  });

  test("is recomputed for the partitions of an executor that dies", async () => {
    const df = spark.range(0, 400_000, 1, 8).cache();
    await df.count();
    await expect(
      spark
        .range(0, 1, 1, 1)
        .select(F.udf(() => process.exit(1))("id"))
        .collect(),
    ).rejects.toThrow("EXECUTOR_LOST");
    const [{ partitions }] = await spark.caches();
    expect(partitions.length).toBeLessThan(8);
    expect([await df.count(), metrics().recordsRead]).toEqual([400_000, (8 - partitions.length) * 50_000]);
  });
});

describe("when memory is short", () => {
  const scan = (df) => df.write.format("noop").save();

  test("the least recently used partitions go first, and are recomputed", async () => {
    const [a, b, c] = [0, 1, 2].map((start) => longs(start).persist("MEMORY_ONLY"));
    for (const df of [a, b, a, c]) await scan(df);
    expect(await places(small)).toEqual(["memory,memory", "memory", "memory,memory"]);
    await scan(a);
    expect(metrics(small).recordsRead).toBe(0);
    await scan(b);
    expect(metrics(small).recordsRead).toBeGreaterThanOrEqual(100_000);
  });

  test("a level with a disk moves them there instead", async () => {
    const a = longs(0, 4).cache();
    const b = longs(1, 4).cache();
    for (const df of [a, b, a]) await scan(df);
    expect(await places(small)).toEqual(["disk,disk,disk,memory", "memory,memory,memory,memory"]);
    expect(metrics(small)).toMatchObject({ recordsRead: 0, cachedRecordsRead: 400_000 });
  });

  test("a cache larger than memory keeps what fits, and recomputes the rest without its shuffle", async () => {
    const df = longs(0, 8).repartition(8).persist("MEMORY_ONLY");
    await scan(df);
    expect(await df.agg(F.count("*").alias("n"), F.max("id").alias("top")).first()).toEqual({
      n: 800_000,
      top: 799_999,
    });
    expect(metrics(small)).toMatchObject({ recordsRead: 0, cachedRecordsRead: 500_000, shuffleRecordsRead: 300_008 });
  });

  test("a sort takes memory from the cache, down to its protected half", async () => {
    await scan(longs(0, 5).persist("MEMORY_ONLY"));
    await scan(small.range(0, 500_000, 1, 1).sortWithinPartitions(F.desc("id")));
    expect(await places(small)).toEqual(["memory,memory"]);
    expect(metrics(small).diskBytesSpilled).toBeGreaterThan(0);
  });
});

describe("a checkpoint", () => {
  test("needs a folder", async () => {
    await expect(spark.range(1).checkpoint()).rejects.toThrow(/setCheckpointDir/);
  });

  test("cuts the lineage, so its source can be overwritten", async () => {
    spark.sparkContext.setCheckpointDir(path("checkpoints"));
    const folder = path();
    await spark.range(4).write.parquet(folder);
    const saved = await spark.read.parquet(folder).selectExpr("id * 2 AS Even").checkpoint();
    expect(await saved.explainString()).toMatch(/^== Physical Plan ==\nScan ExistingRDD\[Even#\d+L\]\n$/);
    await saved.write.mode("overwrite").parquet(folder);
    expect(sorted(await spark.read.parquet(folder).collect())).toEqual([0, 2, 4, 6].map((Even) => ({ Even })));
    rmSync(path("checkpoints"), { recursive: true });
    await expect(saved.count()).rejects.toThrow("CHECKPOINT_RDD_BLOCK_ID_NOT_FOUND");
  });

  test("that is not eager waits for an action, and can be joined with itself", async () => {
    const jobs = spark.jobs().length;
    const saved = await spark.range(5).repartition(2).localCheckpoint(false);
    expect(spark.jobs().length).toBe(jobs);
    expect(await saved.join(saved, "id").count()).toBe(5);
    expect([await saved.count(), metrics().recordsRead]).toEqual([5, 0]);
  });
});

test("tasks that need cached partitions from both executors are not all sent to one", async () => {
  const df = spark.range(0, 2000, 1, 2).cache();
  await df.count();
  const [{ partitions }] = await spark.caches();
  expect(partitions.map(({ executor }) => executor).sort()).toEqual([0, 1]);
  await Promise.all([df.coalesce(1).collect(), df.coalesce(1).collect()]);
  const tasks = spark
    .jobs()
    .slice(-2)
    .flatMap((job) => job.tasks);
  expect(tasks.map(({ executor }) => executor).sort()).toEqual([0, 1]);
  expect(metrics()).toMatchObject({ recordsRead: 0, cachedRecordsRead: 2000 });
});
