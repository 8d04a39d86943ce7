import { readdirSync } from "node:fs";
import { createHash } from "node:crypto";
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { F, SparkSession, type DataFrame } from "../../lib/index.js";
import { testFolder, testSession } from "../support/spark.js";

const { path } = testFolder();
const BUDGET = 600 * 1024;
const base = { "spark.sql.shuffle.partitions": 2, "spark.sql.autoBroadcastJoinThreshold": -1 };
const roomy = testSession(base);
const cramped = testSession({
  ...base,
  "spark.executor.memory": "1000k",
  "spark.driver.maxResultSize": "20m",
  "spark.local.dir": `${path("one")}, ${path("two")}`,
});

const rows = (spark: SparkSession, count = 150_000) =>
  spark
    .range(0, count, 1, 2)
    .selectExpr(
      "id",
      "int(pmod(hash(id), 60000)) AS k",
      "if(id % 11 = 0, NULL, concat('s', pmod(hash(id, 1), 9000))) AS s",
    );

/** Of the rows in order, or in any order. */
async function digest(df: DataFrame, isOrdered: boolean) {
  const texts = (await df.collect()).map((row) => JSON.stringify(row));
  return [
    texts.length,
    createHash("sha1")
      .update((isOrdered ? texts : texts.sort()).join())
      .digest("hex"),
  ];
}

const spillingIn = (operator: string) =>
  cramped
    .lastJob()
    .stages.filter(
      (stage) =>
        stage.kind === "result" &&
        stage.operators.some(({ name }) => name === operator) &&
        stage.metrics.diskBytesSpilled > 0,
    );

describe("with too little memory it spills, stays within the budget and gives the same rows", () => {
  const hotKey = (spark, count, name) =>
    spark
      .range(0, count, 1, 2)
      .selectExpr(`if(id < ${count - 3}, 7, if(id % 2 = 0, NULL, id % 5)) AS k`, `id AS ${name}`);
  const overHotKey = (how) => (spark) =>
    hotKey(spark, 8, "a").join(
      hotKey(spark, 120_000, "b").withColumnRenamed("k", "j"),
      F.expr("k = j AND b % 9000 = a * 2000"),
      how,
    );

  test.each<[string, string, (spark: SparkSession) => DataFrame, boolean?]>([
    ["a sort", "Sort", (spark) => rows(spark).orderBy(F.desc("s"), "id"), true],
    [
      "a sort, keeping ties in order over many runs",
      "Sort",
      (spark) => rows(spark, 700_000).coalesce(1).sortWithinPartitions(F.expr("k % 3")).select("id"),
      true,
    ],
    [
      "a hash aggregate",
      "HashAggregate",
      (spark) => rows(spark).groupBy("k", "s").agg(F.count("*"), F.avg("id"), F.max("id")),
    ],
    [
      "a count of distinct values",
      "HashAggregate",
      (spark) => rows(spark).groupBy("k").agg(F.countDistinct("s"), F.sum("id")),
    ],
    [
      "collected lists",
      "ObjectHashAggregate",
      (spark) =>
        rows(spark)
          .groupBy("k")
          .agg(F.sort_array(F.collect_list("s")), F.max("s")),
    ],
    // There are so few groups that only the size of their states can make these spill.
    ...["median(k)", "percentile_approx(k, 0.3)", "listagg(s) WITHIN GROUP (ORDER BY id)"].map(
      (call): never =>
        [
          call,
          "ObjectHashAggregate",
          (spark) => rows(spark, 40_000).groupBy(F.expr("id % 40")).agg(F.expr(call)),
        ] as never,
    ),
    [
      "a sort-merge join",
      "SortMergeJoin",
      (spark) => rows(spark).join(rows(spark, 50_000).toDF("other", "k", "t"), "k", "full"),
    ],
    ...["inner", "left", "full", "semi", "anti"].map(
      (how): never => [`a ${how} join on one hot key`, "SortMergeJoin", overHotKey(how)] as never,
    ),
    [
      "a cartesian product",
      "CartesianProduct",
      (spark) =>
        spark
          .range(0, 3, 1, 1)
          .toDF("a")
          .join(spark.range(0, 200_000, 1, 1), F.expr("id % 50000 < a")),
    ],
  ])("%s", async (_, operator, build, isOrdered = false) => {
    const expected = await digest(build(roomy), isOrdered);
    expect(roomy.lastJob().metrics.diskBytesSpilled).toBe(0);
    expect(await digest(build(cramped), isOrdered)).toEqual(expected);
    expect(expected[0]).toBeGreaterThan(0);
    expect(spillingIn(operator)).toHaveLength(1);
    expect(cramped.lastJob().metrics.memoryBytesSpilled).toBeGreaterThan(0);
    expect(cramped.lastJob().metrics.peakExecutionMemory).toBeLessThanOrEqual(BUDGET);
  });
});

test("more partitions prevent a spill", async () => {
  cramped.conf.set("spark.sql.adaptive.enabled", false);
  cramped.conf.set("spark.sql.shuffle.partitions", 40);
  await rows(cramped).orderBy("k").write.format("noop").save();
  expect(spillingIn("Sort")).toEqual([]);
});

test("shuffles and spills use every local folder, and leave nothing", async () => {
  const filesIn = F.udf(
    (_, { folders }) => {
      const { readdirSync } = process.getBuiltinModule("fs");
      return folders.map((folder) => String(readdirSync(folder, { recursive: true })));
    },
    "array<string>",
    { folders: [path("one"), path("two")] },
  );
  const [{ seen }] = await rows(cramped)
    .repartition(1)
    .sortWithinPartitions("k")
    .limit(1)
    .select(filesIn("id").alias("seen"))
    .collect();
  for (const names of seen) expect([names.includes(".data"), names.includes("-spill-")]).toEqual([true, true]);
  for (const folder of ["one", "two"]) expect(readdirSync(path(folder), { recursive: true })).toHaveLength(1);
});

const scattered = (count: number) => cramped.range(0, count, 1, 2).selectExpr("xxhash64(id) AS key");

test("a hash table is judged by its size, which is small if keys repeat", async () => {
  const repeated = cramped.range(0, 36_000, 1, 2).selectExpr("xxhash64(id % 3) AS key");
  expect(await scattered(2).join(F.broadcast(repeated), "key").count()).toBe(24_000);
  expect(
    await scattered(5)
      .join(F.broadcast(scattered(8001)), "key")
      .count(),
  ).toBe(5);
  expect(cramped.lastJob().stages.every(({ metrics }) => metrics.peakExecutionMemory <= BUDGET)).toBe(true);
});

test("a window holds one group at a time, even if each fills whole batches", async () => {
  const groups = cramped.range(0, 6 * 32_768, 1, 1).selectExpr("id div 32768 AS k");
  const sizes = groups.coalesce(1).selectExpr("count(*) OVER (PARTITION BY k) AS n").groupBy("n").count();
  expect(await sizes.collect()).toEqual([{ n: 32_768, count: 6 * 32_768 }]);
});

test.each([
  ["row_number", 3],
  ["rank", 4],
  ["dense_rank", 6],
])("the first rows by %s are found in a group that would not fit", async (name, count) => {
  const ranked = rows(cramped).selectExpr(`${name}() OVER (PARTITION BY id < 0 ORDER BY id div 2) AS place`);
  expect(await ranked.filter("place <= 3").count()).toBe(count);
});

describe("what cannot fit fails with the reason, and the session goes on", () => {
  test.each([
    [
      "a broadcast",
      () => cramped.range(5).join(F.broadcast(rows(cramped)), "id"),
      /BROADCAST_TOO_LARGE.*spark.executor.memory \(600.0 KiB\).*Drop the broadcast hint/,
    ],
    [
      "a hash table",
      () => rows(cramped).select("id").join(rows(cramped).hint("shuffle_hash"), "id"),
      /UNABLE_TO_ACQUIRE_MEMORY.*sort-merge join can spill/,
    ],
    [
      "a hash table whose rows alone would fit",
      () => scattered(50_000).join(scattered(50_000).hint("shuffle_hash"), "key"),
      /UNABLE_TO_ACQUIRE_MEMORY.*Drop the shuffle_hash hint/,
    ],
    [
      "a broadcast's hash table",
      () => scattered(5).join(F.broadcast(scattered(30_000)), "key"),
      /UNABLE_TO_ACQUIRE_MEMORY.*hash table of a broadcast.*600.0 KiB.*Drop the broadcast hint/,
    ],
    [
      "two broadcasts that would each fit alone",
      () => [8000, 8001].reduce((df, count) => df.join(F.broadcast(scattered(count)), "key"), scattered(5)),
      /UNABLE_TO_ACQUIRE_MEMORY.*other broadcasts/,
    ],
    [
      "a window's group",
      () => rows(cramped).selectExpr("sum(k) OVER (ORDER BY id)"),
      /UNABLE_TO_ACQUIRE_MEMORY.*A window must hold all the rows of one key.*600.0 KiB.*finer key/,
    ],
    ["a result", () => cramped.range(1e10), /bigger than spark.driver.maxResultSize \(20.0 MiB\).*take\(\)/],
    [
      "a broadcast over its own limit",
      () => {
        cramped.conf.set("spark.sql.maxBroadcastTableSize", "1k");
        return cramped.range(5).join(F.broadcast(cramped.range(1000)), "id");
      },
      /spark.sql.maxBroadcastTableSize/,
    ],
  ])("%s", async (_, build, message) => {
    await expect(build().collect()).rejects.toThrow(message);
    expect(await cramped.range(7).count()).toBe(7);
  });

  test("rows too many for the JavaScript heap", async () => {
    const script = `
      import { SparkSession } from "shufflebook";
      const spark = SparkSession.builder().master("local[1]").getOrCreate();
      await spark.range(3e6).collect().catch((error) => console.log(error.message));
      console.log(await spark.range(3).count());`;
    const { stdout } = await execa(process.execPath, ["--max-old-space-size=100", "--input-type=module", "-e", script]);
    expect(stdout).toMatch(/RESULT_TOO_LARGE.*toArquero.*\n3$/);
  });
});

test("memory is set when a session starts", () => {
  expect(() => roomy.conf.set("spark.executor.memory", "1m")).toThrow("CANNOT_MODIFY_CONFIG");
  expect(() => SparkSession.builder().config("spark.executor.memory", "lots").create()).toThrow(/such as 512m/);
});
