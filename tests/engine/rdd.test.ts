import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { F } from "../../lib/index.js";
import { approximated } from "../../lib/api/rdd/approximate-count.js";
import { rowArrays, sorted, testFolder, testSession } from "../support/spark.js";

const spark = testSession();
const sc = spark.sparkContext;
const { path, file } = testFolder();
const upTo = (count, slices = 4) => sc.parallelize(Array(count).keys(), slices);
const metrics = () => spark.lastJob().metrics;
const shuffles = () => spark.lastJob().stages.filter(({ kind }) => kind === "shuffle").length;

test("narrow steps run in one stage, in order, and may be async", async () => {
  const rdd = upTo(10)
    .filter((n, { least }) => n >= least, { least: 6 })
    .flatMap((n) => new Set([n, -n]))
    .map(async (n) => n * 2)
    .mapPartitionsWithIndex((index, values) => values.map((value) => [index, value]));
  expect((await rdd.collect()).join(" ")).toBe("2,12 2,-12 3,14 3,-14 3,16 3,-16 3,18 3,-18");
  expect(metrics()).toMatchObject({ numStages: 1, numTasks: 4 });
});

test.each([
  ["a function", (values) => [values.length]],
  ["an async function", async (values) => [values.length]],
  [
    "a generator",
    function* (values) {
      yield values.length;
    },
  ],
  [
    "an async generator",
    async function* (values) {
      let count = 0;
      for await (const value of values) count += Number(value >= 0);
      yield count;
    },
  ],
])("mapPartitions calls %s once a partition, empty ones too", async (_, fn) => {
  expect(await upTo(20_000, 2).union(upTo(0, 1)).mapPartitions(fn).collect()).toEqual([10_000, 10_000, 0]);
});

test("steps by key agree with plain arrays, for any keys and partition counts", async () => {
  const key = fc.constantFrom(
    null,
    1,
    1.5,
    -7,
    "1",
    "",
    "é",
    1n,
    true,
    [1, "a"],
    [1, ["a"]],
    { a: 1, b: 2 },
    new Date(5),
  );
  const pairs = fc.array(fc.tuple(key, fc.integer({ min: -9, max: 9 })), { maxLength: 25 });
  const count = fc.integer({ min: 1, max: 5 });
  await fc.assert(
    fc.asyncProperty(pairs, pairs, count, count, async (left, right, slices, partitions) => {
      const a = sc.parallelize(left, slices);
      const b = sc.parallelize(right, partitions);
      const valuesOf = (all, wanted) => all.filter(([own]) => own === wanted).map(([, value]) => value);
      const keys = [...new Set(left.map(([own]) => own))];
      const sums = sorted(keys.map((own) => [own, valuesOf(left, own).reduce((x, y) => x + y)]));
      const lists = sorted(keys.map((own) => [own, valuesOf(left, own)]));
      expect(sorted(await a.reduceByKey((x, y) => x + y, partitions).collect())).toEqual(sums);
      expect(sorted(await a.groupByKey(partitions).collect())).toEqual(lists);
      expect(
        sorted(
          await a
            .aggregateByKey(
              [],
              (list, x) => {
                list.push(x);
                return list;
              },
              (x, y) => x.concat(y),
            )
            .collect(),
        ),
      ).toEqual(lists);
      const joined = left.flatMap(([own, x]) => valuesOf(right, own).map((y) => [own, [x, y]]));
      const unmatched = left.filter(([own]) => valuesOf(right, own).length === 0).map(([own, x]) => [own, [x, null]]);
      expect(sorted(await a.partitionBy(partitions).join(b).collect())).toEqual(sorted(joined));
      expect(sorted(await a.leftOuterJoin(b).collect())).toEqual(sorted([...joined, ...unmatched]));
      expect(
        await a
          .values()
          .sortBy((x) => x, false, partitions)
          .collect(),
      ).toEqual(left.map(([, x]) => x).sort((x, y) => y - x));
    }),
    { seed: 4, numRuns: 40 },
  );
});

test("reduceByKey shuffles a value a key and task, and groupByKey all of them", async () => {
  const pairs = upTo(1000).map((n) => [n % 3, n]);
  await pairs.reduceByKey((a, b) => a + b).count();
  expect(metrics().shuffleRecordsWritten).toBe(12);
  await pairs.groupByKey().count();
  expect(metrics().shuffleRecordsWritten).toBe(1000);
  expect(spark.lastJob().stages[0].exchange).toBe("HashPartitioner(4)");
});

test("a string goes to the partition of its Java hash code", async () => {
  // "NY".hashCode() is 2507, and "polygenelubricants".hashCode() is the smallest int.
  const placed = await sc
    .parallelize([
      ["NY", 1],
      ["polygenelubricants", 1],
    ])
    .partitionBy(7)
    .keys()
    .glom()
    .collect();
  expect([placed[2507 % 7], placed[5]]).toEqual([["NY"], ["polygenelubricants"]]);
});

test.each([
  ["mapValues", (rdd) => rdd.mapValues((n) => n), 0],
  ["filter", (rdd) => rdd.filter(() => true), 0],
  ["a promise", (rdd) => rdd.mapPartitions((all) => all, {}, true), 0],
  ["a union with itself", (rdd) => rdd.union(rdd), 0],
  ["a join with itself", (rdd) => rdd.join(rdd), 0],
  ["map", (rdd) => rdd.map((pair) => pair), 1],
  ["coalesce", (rdd) => rdd.coalesce(3), 1],
])("after partitionBy and %s, the shuffles that a groupByKey needs", async (_, step, expected) => {
  const placed = upTo(50)
    .keyBy((n) => n % 7)
    .partitionBy(3);
  await placed.count();
  expect(await step(placed).groupByKey().count()).toBe(7);
  expect(shuffles()).toBe(expected);
});

test("toDebugString shows each stage, and runs nothing", async () => {
  const rdd = upTo(9)
    .keyBy((n) => n)
    .partitionBy(2)
    .cache()
    .join(upTo(9, 3).keyBy((n) => n));
  expect((await rdd.toDebugString()).replace(/\[\d+\]/g, "")).toBe(
    [
      "(2) join",
      " |  cogroup",
      " |  partitionBy [cached]",
      " +-(4) keyBy",
      "    |  parallelize",
      " +-(3) keyBy",
      "    |  parallelize",
    ].join("\n"),
  );
  expect(metrics().numTasks).toBe(0);
});

test("a cache is filled once, listed, safe from changes to its values, and dropped", async () => {
  const rdd = spark.range(100).rdd.cache();
  await rdd.foreach((row) => {
    row.id = -1;
  });
  expect(await rdd.map(({ id }) => id).reduce((a, b) => a + b)).toBe(4950);
  expect(metrics()).toMatchObject({ recordsRead: 0, cachedRecordsRead: 100 });
  expect(await spark.caches()).toMatchObject([{ storageLevel: "Memory Serialized 1x Replicated", numPartitions: 2 }]);
  expect(await rdd.coalesce(1).count()).toBe(100);
  expect(() => rdd.persist("DISK_ONLY")).toThrow("unpersist");
  await rdd.unpersist().count();
  expect([metrics().recordsRead, await spark.caches()]).toEqual([100, []]);
});

test("a tree sends the driver fewer totals, for the same answer", async () => {
  const add = (a, b) => a + b;
  const sent = () => spark.lastJob().stages.at(-1).operators.at(-1).outputRows;
  expect([await upTo(100, 25).reduce(add), sent()]).toEqual([4950, 25]);
  expect([await upTo(100, 25).treeReduce(add), sent()]).toEqual([4950, 5]);
  const collect = [
    [],
    (list, n) => {
      list.push(n);
      return list;
    },
    (a, b) => a.concat(b),
  ];
  expect(await upTo(5, 25).aggregate(...collect)).toEqual([0, 1, 2, 3, 4]);
  expect((await upTo(5, 64).treeAggregate(...collect, 3)).sort()).toEqual([0, 1, 2, 3, 4]);
  expect(shuffles()).toBe(2);
  await expect(upTo(0).reduce(add)).rejects.toThrow("the RDD is empty");
});

test("take reads partitions in growing rounds, and top needs no shuffle", async () => {
  expect([await upTo(100, 20).take(3), metrics().numTasks]).toEqual([[0, 1, 2], 1]);
  expect(
    await upTo(100, 20)
      .filter((n) => n > 97)
      .take(5),
  ).toEqual([98, 99]);
  expect(spark.lastJob().stages.map(({ tasks }) => tasks.length)).toEqual([1, 4, 15]);
  expect([await upTo(100).top(2), await upTo(100).top(2, (n) => -n), shuffles()]).toEqual([[99, 98], [0, 1], 0]);
});

test("countApprox is exact in time, and otherwise scales up what it has seen", async () => {
  expect(await upTo(100).countApprox(600_000)).toEqual({ mean: 100, low: 100, high: 100, isComplete: true });
  expect(await upTo(100).countApprox(-1)).toMatchObject({ high: Infinity, isComplete: false });
  expect(approximated([100, undefined], 0.95)).toEqual({ mean: 200, low: 180, high: 220, isComplete: false });
});

test("values cross to and from DataFrames and text files", async () => {
  const counts = sc
    .textFile(file("a b\n\nb\r\n"))
    .flatMap((line) => line.split(" "))
    .map((word) => [word, 1])
    .reduceByKey((a, b) => a + b);
  const df = counts.toDF("word STRING, n LONG");
  expect(await rowArrays(df.filter("word != ''").orderBy("word"))).toEqual([
    ["a", 1],
    ["b", 2],
  ]);
  const doubled = spark.createDataFrame(
    df
      .groupBy("n")
      .count()
      .rdd.map(({ n, count }) => ({ count, n: 2 * n })),
    "n INT, count INT",
  );
  expect(await rowArrays(doubled.cache().join(df, "n").select("word", "count"))).toEqual([["b", 2]]);
  await doubled.unpersist();
  const folder = path();
  await counts.sortByKey(true, 1).saveAsTextFile(folder);
  const [name] = readdirSync(folder).filter((entry) => entry.startsWith("part-"));
  expect(readFileSync(`${folder}/${name}`, "utf8")).toBe('["",1]\n["a",1]\n["b",2]\n');
});

test("an RDD of a DataFrame outlives that DataFrame's cache", async () => {
  const df = spark.range(50).groupBy(F.expr("id % 5")).count().cache();
  expect(await df.rdd.count()).toBe(5);
  await df.unpersist().count();
  expect(await df.rdd.count()).toBe(5);
});

test.each([
  [
    () =>
      upTo(8)
        .map((n) => {
          if (n === 5) throw new Error("no fives");
        })
        .filter(() => true)
        .count(),
    /map\(\) failed: no fives\n\(In stage \d+, partition 2\.\)/,
  ],
  [() => upTo(8).groupByKey().count(), /needs \[key, value\] pairs, and was given \d/],
  [() => upTo(8).flatMap(String.bind(null)).count(), /Task not serializable/],
  [
    () =>
      upTo(8)
        .flatMap((n) => `${n}`)
        .count(),
    /flatMap\(\) failed: it must give an array/,
  ],
  [
    () =>
      upTo(8)
        .map(() => () => 1)
        .collect(),
    /must be plain data/,
  ],
  [
    () =>
      upTo(8)
        .map((n) => [new Set(), n])
        .groupByKey()
        .count(),
    /cannot be a key/,
  ],
  [
    () =>
      sc
        .parallelize([1, "a"], 1)
        .sortBy((x) => x)
        .collect(),
    /have no order/,
  ],
  [() => upTo(8).toDF("a INT, b INT").count(), /is not a row of \[a, b\]/],
  [
    () =>
      upTo(8)
        .map((n) => n + path.length)
        .count(),
    /uses `path`[^]*map\(\(\.\.\., \{ path \}\)/,
  ],
  [
    () =>
      upTo(8)
        .keyBy((n) => n % 2)
        .reduceByKey(async (a) => a)
        .count(),
    /cannot be async/,
  ],
  [() => sc.textFile(path()).count(), /PATH_NOT_FOUND/],
])("mistake %# is explained", async (action, message) => {
  await expect(async () => action()).rejects.toThrow(message);
  expect(await upTo(3).count()).toBe(3);
});

test("a loop that uses each round twice runs each shuffle once, and has a short plan", async () => {
  let rdd = sc.parallelize([[1, 1]], 1);
  for (let round = 0; round < 30; round++) rdd = rdd.join(rdd).map(([key, [a, b]]) => [key, a + b]);
  expect([await rdd.collect(), shuffles()]).toEqual([[[1, 2 ** 30]], 60]);
  expect(spark.lastJob().plan.split("\n").length).toBeLessThan(150);
});
