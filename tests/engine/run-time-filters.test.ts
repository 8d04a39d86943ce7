// Stages that wait for a sibling: subqueries, dynamic partition pruning and Bloom filters. tests/spark/ compares their
// plans with Spark's. These tests check what really ran.
import { existsSync, readdirSync } from "node:fs";
import fc from "fast-check";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { BloomFilter } from "../../lib/functions/runtime-filters/bloom-filter.js";
import { configure, rowArrays, sorted, testFolder, testSession } from "../support/spark.js";
import { jobOutputs } from "../../lib/insight/job/job-view.js";

const folder = testFolder();
const spark = testSession({ "spark.sql.shuffle.partitions": 4, "spark.local.dir": folder.path("scratch") });
vi.spyOn(console, "warn").mockImplementation(() => {});

const NO_BROADCAST = { "spark.sql.autoBroadcastJoinThreshold": -1 };
const PRUNING = "spark.sql.optimizer.dynamicPartitionPruning";
const BLOOM = "spark.sql.optimizer.runtime.bloomFilter";

const rowsOf = async (sql: string) => sorted(await rowArrays(spark.sql(sql)));
const subqueryStages = () => spark.lastJob().stages.filter(({ isSubquery }) => isSubquery);
const scratchFiles = () =>
  existsSync(folder.path("scratch"))
    ? readdirSync(folder.path("scratch"), { recursive: true, withFileTypes: true }).filter((entry) =>
        /shuffle-|broadcast-/.test(entry.name),
      )
    : [];

beforeAll(async () => {
  const sales = spark.range(2400).selectExpr("id", "CAST(id % 24 AS INT) AS hour", "id % 600 AS item");
  await sales.coalesce(1).write.partitionBy("hour").parquet(folder.path("sales"));
  const hours = spark.range(24).selectExpr("CAST(id AS INT) AS hour", "id DIV 2 AS shift");
  await hours.coalesce(1).write.parquet(folder.path("hours"));
  for (const name of ["sales", "hours"]) await spark.read.parquet(folder.path(name)).createOrReplaceTempView(name);
});

describe.each([true, false])("with adaptive execution %s", (isAdaptive) => {
  const run = (sql: string, settings = {}) => {
    configure(spark, { "spark.sql.adaptive.enabled": isAdaptive, ...settings });
    return rowsOf(sql);
  };

  test("a subquery runs once, before the stage that waits for it, and prunes that stage's folders", async () => {
    const last = "(SELECT max(hour) FROM hours)";
    expect(await run(`SELECT count(*), ${last} FROM sales WHERE hour = ${last}`)).toEqual([[100, 23]]);
    const { stages, metrics } = spark.lastJob();
    const [subquery, ...others] = subqueryStages();
    expect(others).toEqual([]);
    expect(metrics.filesRead).toBe(2);
    const scan = stages.find(({ operators }) => operators[0].waitedFor);
    expect(scan.parents).toEqual([subquery.id]);
    expect(scan.start).toBeGreaterThanOrEqual(subquery.end);
    expect(scratchFiles()).toEqual([]);
  });

  test("a subquery reads the shuffle that the query around it has written", async () => {
    const counts = "SELECT item, count(*) AS n FROM sales GROUP BY item";
    await run(`SELECT max(item + n) FROM (${counts}) WHERE n = (SELECT min(item + n) FROM (${counts}))`);
    expect(spark.lastJob().metrics.filesRead).toBe(24);
  });

  test("a subquery with two rows fails the job, which leaves no files", async () => {
    const failing = run(
      "SELECT item, count(*) FROM sales GROUP BY item HAVING item = (SELECT hour FROM hours WHERE shift = 1) + count(*)",
    );
    await expect(failing).rejects.toThrow("SCALAR_SUBQUERY_TOO_MANY_ROWS");
    expect(spark.lastJob().status).toBe("failed");
    expect(scratchFiles()).toEqual([]);
  });

  test.each([-1, 1e6])("a subquery can be part of a join's key, at a broadcast threshold of %d", async (threshold) => {
    const sql =
      "SELECT count(*), min(item) FROM sales JOIN hours ON item = hours.hour + (SELECT max(item) - 1 FROM sales)";
    expect(await run(sql, { "spark.sql.autoBroadcastJoinThreshold": threshold })).toEqual([[8, 598]]);
  });

  const ONE_SHIFT = "SELECT count(*), sum(id) FROM sales JOIN hours USING (hour) WHERE shift = 3";
  test.each([
    ["the join's broadcast", {}, 2 + 1],
    ["nothing, when it is off", { [`${PRUNING}.enabled`]: false }, 24 + 1],
    ["nothing, when there is no broadcast", NO_BROADCAST, 24 + 1],
    ["a query of its own", { ...NO_BROADCAST, [`${PRUNING}.reuseBroadcastOnly`]: false }, 2 + 2],
  ])("a scan is pruned by %s", async (_, settings, files) => {
    expect(await run(ONE_SHIFT, settings)).toEqual([[200, 238_900]]);
    expect(spark.lastJob().metrics.filesRead).toBe(files);
  });

  test("a scan below a shuffle waits for the broadcast above that shuffle", async () => {
    const perHour = "SELECT hour, count(*) AS n FROM sales GROUP BY hour";
    const sql = `SELECT /*+ BROADCAST(hours) */ hour, n FROM (${perHour}) JOIN hours USING (hour) WHERE shift = 3`;
    expect(await run(sql)).toEqual([
      [6, 100],
      [7, 100],
    ]);
    expect(spark.lastJob().metrics.filesRead).toBe(3);
  });

  test("a Bloom filter drops rows before the shuffle", async () => {
    const sql = "SELECT count(*) FROM sales JOIN hours ON item = hours.hour WHERE shift = 3";
    expect(await run(sql, NO_BROADCAST)).toEqual([[8]]);
    expect(spark.lastJob().metrics.shuffleRecordsWritten).toBeGreaterThan(2400);
    expect(await run(sql, { [`${BLOOM}.applicationSideScanSizeThreshold`]: 1 })).toEqual([[8]]);
    expect(spark.lastJob().metrics.shuffleRecordsWritten).toBeLessThan(20);
  });
});

test.each([
  ["RLIKE '^1.$'", true],
  ["LIKE '1%'", true],
  ["LIKE '1_'", false],
  ["IS NOT NULL", false],
])("whether a side that is filtered by %s gives a Bloom filter is as in Spark", async (test, expected) => {
  configure(spark, { ...NO_BROADCAST, [`${BLOOM}.applicationSideScanSizeThreshold`]: 1 });
  const joined = spark.sql(`SELECT id FROM sales JOIN hours ON item = hours.hour WHERE string(shift) ${test}`);
  expect((await joined.explainString()).includes("might_contain")).toBe(expected);
});

test("neither filter changes the rows of any join", async () => {
  const types = ["INNER", "LEFT", "RIGHT", "FULL", "LEFT SEMI", "LEFT ANTI"];
  const conditions = ["s.hour = h.key", "s.hour <=> h.key", "s.hour + 1 = h.key AND s.item = h.key - 1"];
  const choices = [types, conditions, [0, 2, 99], [true, false], [true, false], [-1, 1e6]].map((options) =>
    fc.constantFrom<unknown>(...options),
  );
  const property = fc.asyncProperty(
    fc.tuple(...choices),
    async ([type, condition, shift, isSwapped, isAdaptive, threshold]) => {
      const sides = [
        "(SELECT * FROM sales WHERE hour < 6) s",
        `(SELECT nullif(hour, 4) AS key FROM hours WHERE shift = ${shift}) h`,
      ];
      const sql = `SELECT count(*), sum(hash(*)) FROM ${(isSwapped ? sides.reverse() : sides).join(` ${type} JOIN `)} ON ${condition}`;
      const withFilters = (isOn: boolean) => {
        configure(spark, {
          "spark.sql.adaptive.enabled": isAdaptive,
          "spark.sql.autoBroadcastJoinThreshold": threshold,
          [`${PRUNING}.enabled`]: isOn,
          [`${BLOOM}.enabled`]: isOn,
          [`${BLOOM}.applicationSideScanSizeThreshold`]: 1,
          [`${BLOOM}.numBits`]: 64,
        });
        return rowsOf(sql);
      };
      expect(await withFilters(true)).toEqual(await withFilters(false));
    },
  );
  await fc.assert(property, { seed: 5, numRuns: 30 });
});

test("a Bloom filter holds every key that was added, and few others", () => {
  const keys = fc.sample(fc.tuple(fc.noBias(fc.integer()), fc.noBias(fc.integer())), { seed: 1, numRuns: 2000 });
  const halves = [0, 500].map((start) => {
    const filter = BloomFilter.sizedFor(1000, 10_000);
    for (const [low, high] of keys.slice(start, start + 500)) filter.add(low, high);
    return filter;
  });
  halves[0].addAll(BloomFilter.fromBinary(halves[1].toBinary()));
  const found = (some: typeof keys) => some.filter(([low, high]) => halves[0].mightContain(low, high)).length;
  expect(found(keys.slice(0, 1000))).toBe(1000);
  expect(found(keys.slice(1000))).toBeLessThan(30);
});

test("a query cannot call the functions of a Bloom filter", async () => {
  await expect(rowsOf("SELECT might_contain(NULL, 1L)")).rejects.toThrow("UNRESOLVED_ROUTINE");
});

test("a cache with a subquery is found by another query of the same shape, and runs it only once", async () => {
  const late = (limit: string) => spark.sql(`SELECT id FROM sales WHERE hour > (SELECT ${limit}(hour) - 2 FROM hours)`);
  const cached = late("max").cache();
  expect(await cached.count()).toBe(200);
  expect(await late("max").count()).toBe(200);
  expect(spark.lastJob().metrics.filesRead).toBe(0);
  expect(await late("min").count()).toBe(2400);
  cached.unpersist();
});

test("cancelling a job stops it within its subquery", async () => {
  const slow = spark
    .sql("SELECT id FROM range(3) WHERE id < (SELECT max(hash(id)) FROM range(1000000000000))")
    .collect();
  const stopped = expect(slow).rejects.toThrow("SPARK_JOB_CANCELLED");
  const timer = setInterval(() => spark.backend.cancelJobs("the test says so"), 20);
  await stopped.finally(() => clearInterval(timer));
  expect(spark.lastJob().stages.some(({ kind }) => kind === "result")).toBe(false);
});

test("the job view and explain('why') tell what a stage waited for", async () => {
  spark.conf.set("spark.sql.adaptive.enabled", false);
  const df = spark.sql(
    "SELECT id FROM sales JOIN hours USING (hour) WHERE shift = 3 AND item > (SELECT avg(item) FROM sales)",
  );
  const why = (await df.explainString("why")).replace(/\s+/g, " ");
  expect(why).toContain("opens only the folders whose hour is among its keys");
  expect(why).toMatch(/== Subquery scalar-subquery#\d+, \[id=#\d+\] == \(1\) HashAggregate/);
  await df.collect();
  const view = jobOutputs(spark.lastJob())
    .map(({ text }) => text)
    .join("\n");
  expect(view).toMatch(/FileScan.*\n.*Reused BroadcastExchange|FileScan.*\n.*BroadcastExchange/);
  expect(view).toContain("Subquery to the driver");
});

test("the job's record names a struct's fields, also those of a subquery", async () => {
  const structs = "SELECT struct(hour, shift) AS s FROM hours GROUP BY 1";
  const sql = `SELECT s.hour FROM (${structs}) WHERE s.hour + rand(1) > (SELECT max(s) FROM (${structs})).hour`;
  expect(await rowsOf(sql)).toEqual([[23]]);
  const details = spark.lastJob().stages.flatMap(({ operators }) => operators.map(({ detail }) => detail));
  expect(details.join("\n")).toMatch(/\.hour as double\) \+ rand\(1\)\) > /);
});

describe("a skewed key", () => {
  const SKEWED = "SELECT if(id % 100 = 0, id, 0) AS k, hash(id) AS payload FROM range(0, 20000, 1, 4)";
  const SMALL_PARTITIONS = {
    "spark.sql.adaptive.advisoryPartitionSizeInBytes": "16k",
    "spark.sql.adaptive.skewJoin.skewedPartitionThresholdInBytes": "1k",
  };

  test("is split by a rebalance, and not by a repartition", async () => {
    configure(spark, SMALL_PARTITIONS);
    const sizes = (hint: string) => spark.sql(`SELECT /*+ ${hint}(k) */ * FROM (${SKEWED})`).partitionSizes();
    const rebalanced = await sizes("REBALANCE");
    expect(rebalanced.reduce((a, b) => a + b)).toBe(20_000);
    expect(Math.max(...rebalanced)).toBeLessThan(5100);
    expect(Math.max(...(await sizes("REPARTITION")))).toBeGreaterThan(19_800);
  });

  test("stays whole after a rebalance if an aggregate needs it so", async () => {
    configure(spark, SMALL_PARTITIONS);
    const sql = `SELECT count(*) FROM (SELECT /*+ REBALANCE(k) */ * FROM (${SKEWED})) GROUP BY k HAVING count(payload) > 1`;
    expect(await rowsOf(sql)).toEqual([[19_801]]);
  });

  test.each([true, false])("is split below an aggregate only if that is forced: %s", async (isForced) => {
    configure(spark, { ...SMALL_PARTITIONS, ...NO_BROADCAST, "spark.sql.adaptive.forceOptimizeSkewedJoin": isForced });
    const sql = `SELECT k, count(payload + id) FROM (${SKEWED}) JOIN range(0, 101, 1, 2) ON k = id GROUP BY k`;
    expect(await rowsOf(sql)).toEqual([
      [0, 19_801],
      [100, 1],
    ]);
    const { plan, stages } = spark.lastJob();
    expect(plan.includes("skew=true")).toBe(isForced);
    expect(stages.filter(({ kind }) => kind === "shuffle")).toHaveLength(isForced ? 3 : 2);
  });
});
