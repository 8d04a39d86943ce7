import fc from "fast-check";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { F } from "../../lib/index.js";
import { configure, rowArrays, sorted, testSession } from "../support/spark.js";
import { IS_THOROUGH } from "../support/thorough.js";

const spark = testSession({ "spark.sql.shuffle.partitions": 3 });
let warned;
beforeEach(() => {
  warned = vi.spyOn(console, "warn").mockImplementation(() => {});
});
afterEach(() => warned.mockRestore());

const TYPES = ["inner", "left", "right", "full", "semi", "anti"];
const HINTS = ["broadcast", "merge", "shuffle_hash", "shuffle_replicate_nl"];

/** Each condition as SQL, and as a test of a left row (k, a) and a right row (j, b). */
const CONDITIONS = {
  "k = j": ([k], [j]) => k !== null && k === j,
  "k <=> j": ([k], [j]) => k === j,
  "k = j AND a = b": ([k, a], [j, b]) => k !== null && k === j && a !== null && a === b,
  "k = j AND a < b": ([k, a], [j, b]) => k !== null && k === j && a !== null && b !== null && a < b,
  "k = j AND a > 0 AND b < 2": ([k, a], [j, b]) => k !== null && k === j && a > 0 && b !== null && b < 2,
  "a < b": ([, a], [, b]) => a !== null && b !== null && a < b,
};

function plainJoin(left, right, how, matches) {
  const hasPartner = (row) => right.some((other) => matches(row, other));
  if (how === "semi" || how === "anti") return left.filter((row) => hasPartner(row) === (how === "semi"));
  return [
    ...left.flatMap((row) => right.filter((other) => matches(row, other)).map((other) => [...row, ...other])),
    ...(/left|full/.test(how) ? left.filter((row) => !hasPartner(row)).map((row) => [...row, null, null]) : []),
    ...(/right|full/.test(how)
      ? right.filter((other) => !left.some((row) => matches(row, other))).map((other) => [null, null, ...other])
      : []),
  ];
}

test("every strategy gives the rows of a plain nested loop", async () => {
  const rows = fc.array(fc.tuple(fc.option(fc.constantFrom("", "x", "y", "z")), fc.option(fc.nat(2))), {
    maxLength: 9,
  });
  const choices = [TYPES, HINTS, [0, 1], Object.keys(CONDITIONS), [true, false], [-1, 1e6]].map((options) =>
    fc.constantFrom(...options),
  );
  const strategies = new Set();
  const property = fc.asyncProperty(
    rows,
    rows,
    fc.tuple(...choices),
    async (left, right, [how, hint, hinted, sql, adaptive, threshold]) => {
      configure(spark, { "spark.sql.adaptive.enabled": adaptive, "spark.sql.autoBroadcastJoinThreshold": threshold });
      const sides = [spark.createDataFrame(left, "k STRING, a INT"), spark.createDataFrame(right, "j STRING, b INT")];
      const [l, r] = sides.with(hinted, sides[hinted].hint(hint));
      expect(sorted(await rowArrays(l.join(r, F.expr(sql), how)))).toEqual(
        sorted(plainJoin(left, right, how, CONDITIONS[sql])),
      );
      strategies.add(/\w+Join|CartesianProduct/.exec(spark.lastJob().plan)?.[0]);
    },
  );
  await fc.assert(property, { seed: 3, numRuns: IS_THOROUGH ? 600 : 200 });
  expect([...strategies].filter(Boolean)).toHaveLength(5);
});

test.each(TYPES)("a %s join of several batches is the same by sorting and by hashing", async (how) => {
  spark.conf.set("spark.sql.shuffle.partitions", 1);
  const left = spark.range(150_000).selectExpr("if(id % 97 = 0, NULL, id div 3 * 2) AS k", "id AS a");
  const right = spark.range(30_000, 190_000).selectExpr("if(id % 89 = 0, NULL, id div 4 * 3) AS j", "id AS b");
  const summary = (hint) =>
    left
      .join(right.hint(hint), F.expr("k = j AND (a + b) % 5 > 0"), how)
      .selectExpr("count(*) AS n", "sum(hash(*))")
      .first();
  const merged = await summary("merge");
  expect(merged.n).toBeGreaterThan(20_000);
  expect(await summary("shuffle_hash")).toEqual(merged);
});

test.each(TYPES)("a %s join by sorting copes with a key whose rows fill several batches", async (how) => {
  spark.conf.set("spark.sql.shuffle.partitions", 1);
  const few = spark.range(0, 250_000, 500).selectExpr("nullif(id, 1000) AS k", "id AS a");
  const many = spark
    .range(240_000)
    .selectExpr(
      "CASE WHEN id < 70000 THEN NULL WHEN id BETWEEN 100000 AND 190000 THEN 100000 ELSE id END AS j",
      "id AS b",
    );
  const summary = (left, right) =>
    left.join(right, F.expr("k = j"), how).selectExpr("count(*)", "sum(hash(*))").first();
  expect(await summary(few.hint("merge"), many)).toEqual(await summary(few.hint("shuffle_hash"), many));
  expect(await summary(many.hint("merge"), few)).toEqual(await summary(many.hint("shuffle_hash"), few));
});

test("a self-join tells its sides apart, and shuffles identical sides once", async () => {
  spark.conf.set("spark.sql.autoBroadcastJoinThreshold", -1);
  const all = spark.range(6).selectExpr("id % 3 AS k", "id");
  const large = all.filter("id > 4");
  expect(
    sorted(
      await rowArrays(all.join(large, all.col("k").equalTo(large.col("k"))).select(all.col("id"), large.col("id"))),
    ),
  ).toEqual([
    [2, 5],
    [5, 5],
  ]);
  expect(
    await all.alias("x").join(all.alias("y"), "k").filter("x.id < y.id").select("y.id", "y.k").distinct().count(),
  ).toBe(3);
  expect(spark.lastJob().plan).toContain("ReusedExchange");
  await expect(all.join(all, all.col("k").equalTo(all.col("k"))).count()).rejects.toThrow("Give each side an alias()");
});

test("a column that an outer join pads can be null, however it is named", async () => {
  const left = spark.range(3);
  const right = spark.range(2).withColumn("one", F.lit(1));
  const joined = left.join(right, "id", "left");
  expect(await joined.filter(right.col("id").isNull()).collect()).toEqual([{ id: 2, one: null }]);
  expect(await joined.agg(F.count(right.col("id")).alias("n"), F.sum("one").alias("ones")).collect()).toEqual([
    { n: 2, ones: 2 },
  ]);
});

test("a broadcast is a stage of its own, and shuffles nothing", async () => {
  await spark
    .range(1000)
    .join(F.broadcast(spark.range(10)), "id")
    .collect();
  expect(spark.lastJob().stages.map(({ kind }) => kind)).toEqual(["broadcast", "result"]);
  expect(warned).not.toHaveBeenCalled();
});

test.each([
  [
    (l, r) => F.broadcast(l).join(r, "id", "left"),
    /broadcast hint on the left side is ignored: a LeftOuter join must stream that side/,
  ],
  [
    (l, r) => l.join(r.toDF("n").hint("merge"), F.expr("id < n")),
    /merge hint on the right side is ignored: the condition has no equality/,
  ],
  [
    (l, r) => l.hint("merge").join(F.broadcast(r), "id"),
    /merge hint on the left side is ignored: the other side's hint comes first/,
  ],
  [(l, r) => F.broadcast(l.join(r, "id")), /not a side of a join/],
  [(l) => l.hint("brodcast"), /BRODCAST is ignored: there is no such hint/],
])("ignored hint %# warns with the reason", async (build, message) => {
  await build(spark.range(5), spark.range(3)).count();
  expect(warned.mock.calls).toEqual([[expect.stringMatching(message)]]);
});

test("splitting a skewed partition evens out the tasks and keeps the rows", async () => {
  configure(spark, {
    "spark.sql.shuffle.partitions": 8,
    "spark.sql.autoBroadcastJoinThreshold": -1,
    "spark.sql.adaptive.advisoryPartitionSizeInBytes": "20k",
    "spark.sql.adaptive.skewJoin.skewedPartitionThresholdInBytes": "20k",
  });
  const joined = spark
    .range(0, 40_000, 1, 8)
    .selectExpr("if(id % 10 = 0, id % 1000, 7) AS id")
    .join(spark.range(1000), "id");
  const sizes = await joined.partitionSizes();
  expect(spark.lastJob().plan).toContain("SortMergeJoin(skew=true)");
  expect([sizes.reduce((a, b) => a + b), Math.max(...sizes) < 10_000]).toEqual([40_000, true]);
  // A groupBy that relies on the join's partitioning must not have its groups split.
  expect(await joined.groupBy("id").count().filter("count > 100").collect()).toEqual([{ id: 7, count: 36_000 }]);
});

test.each([
  ["inner", 500, "BroadcastHashJoin"],
  ["inner", 5, "SortMergeJoin"],
  ["left", 5, "BroadcastHashJoin"],
  // The filter is on the key, so it is carried to the left side, which a right join can broadcast.
  ["right", 500, "BroadcastHashJoin"],
  ["full", 500, "SortMergeJoin"],
])("adaptive execution ends a %s join to %i filtered rows as a %s", async (how, rows, strategy) => {
  configure(spark, { "spark.sql.shuffle.partitions": 200, "spark.sql.autoBroadcastJoinThreshold": "10k" });
  await spark
    .range(5000)
    .join(spark.range(5000).filter(`id % ${5000 / rows} = 0`), "id", how)
    .collect();
  const [final, initial] = spark.lastJob().plan.split("== Initial Plan ==");
  expect([final, initial].map((plan) => /\w+Join/.exec(plan)[0])).toEqual([strategy, "SortMergeJoin"]);
});

test("the joins that subqueries become give the rows of a plain nested loop, under every strategy", async () => {
  const rows = fc.array(fc.tuple(fc.option(fc.constantFrom("x", "y", "z")), fc.option(fc.nat(2))), { maxLength: 6 });
  const hints = ["", "/*+ BROADCAST(r) */", "/*+ MERGE(r) */", "/*+ SHUFFLE_HASH(r) */"];
  const choices = [hints, ["k = j", "k = j AND a < b", "a < b"], [true, false], [-1, 1e6]].map((options) =>
    fc.constantFrom<unknown>(...options),
  );
  const property = fc.asyncProperty(
    rows,
    rows,
    fc.tuple(...choices),
    async (left, right, [hint, on, adaptive, threshold]) => {
      configure(spark, { "spark.sql.adaptive.enabled": adaptive, "spark.sql.autoBroadcastJoinThreshold": threshold });
      await spark.createDataFrame(left, "k STRING, a INT").createOrReplaceTempView("l");
      await spark.createDataFrame(right, "j STRING, b INT").createOrReplaceTempView("r");
      const rowsOf = async (sql: string) => sorted(await rowArrays(spark.sql(sql)));
      const partners = left.map((row) => right.filter((other) => CONDITIONS[on as string](row, other)));

      const exists = await rowsOf(`SELECT *, EXISTS (SELECT ${hint} 1 FROM r WHERE ${on}) FROM l`);
      expect(exists).toEqual(sorted(left.map((row, index) => [...row, partners[index].length > 0])));

      const notIn = await rowsOf("SELECT * FROM l WHERE k NOT IN (SELECT j FROM r)");
      expect(notIn).toEqual(sorted(left.filter(([k]) => right.every(([j]) => k !== null && j !== null && k !== j))));

      const single = rowsOf(`SELECT *, (SELECT ${hint} b FROM r WHERE ${on}) FROM l`);
      if (partners.some(({ length }) => length > 1))
        await expect(single).rejects.toThrow("SCALAR_SUBQUERY_TOO_MANY_ROWS");
      else expect(await single).toEqual(sorted(left.map((row, index) => [...row, partners[index][0]?.[1] ?? null])));
    },
  );
  await fc.assert(property, { seed: 4, numRuns: 60 });
});

test.each(["BROADCAST", "MERGE", "SHUFFLE_HASH"])("an existence join of several batches works by %s", async (hint) => {
  const right = "(SELECT if(id < 70000, 7, id * 2) AS j, id AS b FROM range(100000)) r";
  const exists = `EXISTS (SELECT /*+ ${hint}(r) */ 1 FROM ${right} WHERE j = id AND b % 2 = 0)`;
  const counts = spark.sql(`SELECT count(*), count_if(found) FROM (SELECT ${exists} AS found FROM range(150000))`);
  expect(await rowArrays(counts)).toEqual([[150_000, 2501]]);
});
