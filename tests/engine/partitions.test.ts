import { from, table } from "arquero";
import { expect, test } from "vitest";
import { F } from "../../lib/index.js";
import { testSession } from "../support/spark.js";

const spark = testSession();
const rowsOf = (tables) => tables.map((each) => each.objects());

test("partitions() gives a table for each partition, the empty ones too", async () => {
  const tables = await spark.range(0, 6, 1, 3).filter("id NOT IN (2, 3)").partitions();
  expect(tables.map((each) => each.array("id"))).toEqual([[0, 1], [], [4, 5]]);
});

test("partitions() agrees with the partition that each row reports, after a shuffle, a top-N and a limit", async () => {
  const numbers = spark.range(0, 100, 1, 4);
  for (const df of [numbers.repartition(7, "id"), numbers.orderBy(F.desc("id")).limit(3), numbers.limit(30)]) {
    const tables = await df.partitions();
    const reported = await df.withColumn("partition", F.spark_partition_id()).collect();
    const found = tables.flatMap((each, partition) => each.objects().map((row) => ({ ...row, partition })));
    expect(found).toEqual(reported);
    expect(tables.map((each) => each.numRows())).toEqual(await df.partitionSizes());
  }
});

test("partitions() keeps to the driver's limit on results", async () => {
  const limited = { "spark.driver.maxResultSize": "1k" };
  await expect(spark.conf.during(limited, () => spark.range(100_000).partitions())).rejects.toThrow(/maxResultSize/);
});

test("fromPartitions() makes exactly the partitions given, whatever the order of their columns", async () => {
  const first = from([{ state: "NY", fine: 65 }]);
  const last = table({ fine: [1.5, 3, 2], state: ["NJ", null, "PA"] });
  const df = spark.fromPartitions([first, from([]), last.filter((d) => d.fine > 1.5).orderby("fine")]);
  expect(rowsOf(await df.partitions())).toEqual([
    [{ state: "NY", fine: 65 }],
    [],
    [
      { state: "PA", fine: 2 },
      { state: null, fine: 3 },
    ],
  ]);
  expect(await df.filter("fine < 10").select("state").partitionSizes()).toEqual([0, 0, 2]);
  expect(await spark.fromPartitions([from([]), from([])], "id INT").partitionSizes()).toEqual([0, 0]);
  expect(await spark.fromPartitions([], "id INT").count()).toBe(0);
});

test("a round trip keeps types, microseconds and therefore hashes", async () => {
  const df = spark
    .range(0, 6, 1, 3)
    .selectExpr(
      "cast(id AS INT) AS small",
      "cast('2016-02-29' AS DATE) AS day",
      "cast('2016-02-29 10:00:00.000123' AS TIMESTAMP) AS moment",
      "array(cast(id AS FLOAT)) AS list",
    );
  const back = spark.fromPartitions((await df.partitions()).map((each) => each.filter((d) => d.small % 2 === 0)));
  const describe = (frame) => frame.selectExpr("hash(small, day, moment, list)", "cast(moment AS STRING)").collect();
  expect(await describe(back)).toEqual(await describe(df.filter("small % 2 = 0")));
  expect((await back.schema()).map(({ type }) => type)).toEqual(["int", "date", "timestamp", "array<float>"]);
});

test("fromPartitions() names the partition that does not fit", () => {
  const ids = from([{ id: 1 }]);
  expect(() => spark.fromPartitions(ids)).toThrow("takes an array of Arquero tables");
  expect(() => spark.fromPartitions([ids, [{ id: 2 }]])).toThrow(/Partition 1 is .* not an Arquero table/);
  expect(() => spark.fromPartitions([ids, from([{ id: 2, more: 3 }])])).toThrow(
    "Partition 1 has the columns [id, more]",
  );
  expect(() => spark.fromPartitions([ids, from([{ id: "2" }])])).toThrow('is "STRING" in partition 1');
  expect(() => spark.fromPartitions([ids, from([{ id: 0.5 }])], "id INT")).toThrow("Partition 1: Column `id`, row 0");
  expect(() => spark.fromPartitions([from([])])).toThrow("CANNOT_INFER_EMPTY_SCHEMA");
});
