import { describe, expect, test } from "vitest";
import { F, Window } from "../../lib/index.js";
import { configure, rowArrays, rowsAsText, sorted, testSession } from "../support/spark.js";

const spark = testSession({ "spark.sql.shuffle.partitions": 5, "spark.sql.adaptive.enabled": false });

/** For each type of key, how a number is wrapped to make one. */
const KEYS = {
  "array<double>": (number) => [1, number],
  "array<float>": (number) => [number, null],
  "array<array<double>>": (number) => [[], [number]],
  double: (number) => number,
  float: (number) => number,
};

describe.each(Object.keys(KEYS))("as keys of the type %s, 0.0 equals -0.0 and NaN equals NaN", (type) => {
  const numbers = [0, -0, NaN, NaN, 1];
  const rows = [...numbers.map((number, id) => [id, KEYS[type](number)]), [5, null]];
  // The two NaNs differ in their bits.
  rows[3][1] = KEYS[type](new Float64Array(Int32Array.of(1, -1).buffer)[0]);
  const table = () => spark.createDataFrame(rows, `id int, key ${type}`);
  const groupsOf = async (df) => sorted((await rowArrays(df)).map(([ids]) => ids.toSorted()));
  const GROUPS = [[0, 1], [2, 3], [4], [5]];

  test.each(["merge", "shuffle_hash", "broadcast", "shuffle_replicate_nl"])("in a join by %s", async (hint) => {
    const other = table().toDF("id2", "key2").hint(hint);
    const pairs = GROUPS.flatMap((ids) => ids.flatMap((id) => ids.map((id2) => [id, id2])));
    const joined = async (on) => sorted(await rowArrays(table().join(other, F.expr(on)).select("id", "id2")));
    expect(await joined("key = key2")).toEqual(pairs.slice(0, -1));
    expect(await joined("key <=> key2")).toEqual(pairs);
  });

  test("in groups, windows and partitions", async () => {
    expect(await groupsOf(table().groupBy("key").agg(F.collect_list("id")).drop("key"))).toEqual(GROUPS);
    const windowed = table().select(F.sort_array(F.collect_list("id").over(Window.partitionBy("key"))));
    expect(await groupsOf(windowed.distinct())).toEqual(GROUPS);
    const placed = table().repartition(16, "key").select("id", F.spark_partition_id());
    const partitions = sorted(await rowArrays(placed)).map(([, partition]) => partition);
    expect([partitions[1], partitions[3]]).toEqual([partitions[0], partitions[2]]);
  });

  test("in distinct values", async () => {
    const keys = table().filter("id IN (1, 4)").select("key").distinct().orderBy("key");
    expect(await rowArrays(keys)).toEqual([[KEYS[type](0)], [KEYS[type](1)]]);
    expect(await table().dropDuplicates(["key"]).count()).toBe(4);
    expect(await rowArrays(table().selectExpr("count(DISTINCT key)", "size(collect_set(key))"))).toEqual([[3, 3]]);
  });

  test.each([0, 20])("in IN, with %i more members", async (count) => {
    const members = [0, NaN, ...Array.from({ length: count }, (_, index) => index + 2)];
    const literals = members.map((number) => F.lit(KEYS[type](number)).cast(type));
    const found = table().filter(F.col("key").isin(literals)).select("id");
    expect((await rowArrays(found)).flat().toSorted()).toEqual([0, 1, 2, 3]);
  });
});

// The answers are those of Spark 4.1.2.
test.each([
  ["array_distinct(array(d, -d, d))", "[0.0, -0.0]"],
  ["array_distinct(array(array(d), array(-d)))", "[[0.0]]"],
  ["sort_array(array(d, -d))", "[0.0, -0.0]"],
  ["sort_array(array(d, -d), false)", "[0.0, -0.0]"],
  ["hash(array(-d))", "-1670924195"],
])("%s of zero is %s", async (sql, expected) => {
  expect(await rowsAsText(spark.createDataFrame([[0]], "d double").selectExpr(sql))).toEqual([[expected]]);
});

// The texts are those of Spark 4.1.2, without their ids.
describe("a plan shows that array keys are normalized", () => {
  const number = (key) => `knownfloatingpointnormalized(normalizenanandzero(${key}))`;
  const elements = (key, each = number) =>
    `knownfloatingpointnormalized(transform(${key}, lambdafunction(${each("lambda arg#")}, lambda arg#, false)))`;
  const table = () => spark.createDataFrame([[1, [1], [[1]]]], "d double, k array<double>, n array<array<double>>");
  const planOf = async (df) => (await df.explainString()).replace(/#\d+/g, "#");

  test.each([
    ["k = k2", elements("k#")],
    ["n = n2", elements("n#", elements)],
    ["array(d) = k2", `array(${number("d#")})`],
    ["k <=> k2", `coalesce(${elements("k#")}, ${elements("[]")}), isnull(k#)`],
    ["if(d > 1, k, array(1D)) = k2", `if ((d# > 1.0)) ${elements("k#")} else ${elements("[1.0]")}`],
  ])("in a join on %s", async (on, keys) => {
    const joined = table().join(table().toDF("d2", "k2", "n2").hint("merge"), F.expr(on));
    expect(await planOf(joined)).toContain(`SortMergeJoin [${keys}], `);
  });

  test("in an aggregate and a window, but not in a repartition", async () => {
    expect(await planOf(table().groupBy("k").count())).toContain(`HashAggregate(keys=[${elements("k#")} AS k#]`);
    const windowed = table().select(F.count("d").over(Window.partitionBy("k")));
    expect(await planOf(windowed)).toContain(`hashpartitioning(${elements("k#")}, 5)`);
    expect(await planOf(table().repartition("k"))).toContain("hashpartitioning(k#, 5)");
  });
});

test("the rows that explode makes share their array, and do not each copy it", async () => {
  configure(spark, { "spark.sql.shuffle.partitions": 2 });
  // A copy for each row would be 10,000,000,000 elements.
  const all = spark.range(100_000).agg(F.collect_list("id").alias("ids"));
  const exploded = all.select("ids", F.explode("ids").alias("id")).repartition(2, "id").cache();
  const summary = exploded.selectExpr("sum(size(ids))", "count(try_element_at(ids, int(id) + 2))");
  expect(await rowArrays(summary)).toEqual([[1e10, 99_999]]);
});
