import { beforeEach, describe, expect, test, vi } from "vitest";
import { compare, F, sweep } from "../../lib/index.js";
import { verdicts } from "../../lib/insight/comparison/view.js";
import { spreadOf } from "../../lib/insight/statistics.js";
import { testSession } from "../support/spark.js";

const spark = testSession();
const options = { spark, runs: 2 };
let log;
beforeEach(() => {
  log = vi
    .spyOn(console, "log")
    .mockImplementation(() => {})
    .mockClear();
});
const printed = () => log.mock.calls.join("\n");

test("a variant is charged with no job but its own, whatever ran out of order before it or runs beside it", async () => {
  const slow = spark.range(1e6).repartition(2).repartition(3, "id").groupBy(F.col("id").mod(2)).count();
  await Promise.all([slow.collect(), spark.range(7).collect()]);
  let isComparing = true;
  const beside = (async () => {
    while (isComparing) await spark.range(100).collect();
  })();
  const { own } = await compare({ own: () => spark.range(10).collect() }, options).finally(() => {
    isComparing = false;
  });
  await beside;
  expect(own.metrics.recordsRead).toBe(10);
});

test("it warms up, takes turns, and counts all the jobs of one run", async () => {
  let order = "";
  const variant = (name, jobs) => async () => {
    order += name;
    for (let job = 0; job < jobs; job++) await spark.range(10).collect();
  };
  const result = await compare({ a: variant("a", 1), b: variant("b", 2) }, { runs: 3, spark });
  expect(order).toBe("abababab");
  expect([result.a.metrics.recordsRead, result.b.metrics.recordsRead]).toEqual([10, 20]);
  expect(result.a.fastest <= result.a.median && result.a.median <= result.a.slowest).toBe(true);
  expect(printed()).toContain("no results were compared");
  expect([spreadOf([9, 1, 2]).median, spreadOf([1, 2, 4, 9]).median]).toEqual([2, 3]);
  await expect(compare({ a: Promise.resolve() }, { spark })).rejects.toThrow('The variant "a" must be a DataFrame');
});

test("a quick run still compares the results, and leaves the last variant's job as the last", async ({
  onTestFinished,
}) => {
  vi.stubEnv("SHUFFLEBOOK_QUICK", "1");
  onTestFinished(() => vi.unstubAllEnvs());
  await expect(compare({ a: spark.range(3), b: spark.range(4) }, options)).rejects.toThrow("3 rows against 4");
  await compare({ a: spark.range(3), b: spark.range(3).repartition(5) }, options);
  expect([spark.lastJob().action, spark.lastJob().stages.at(-1).tasks.length]).toEqual(["save", 5]);
});

test("a gap is called noise when the runs overlap, or when it is very small", () => {
  const times = (fastest, median, slowest) => ({ fastest, median, slowest });
  const measured = {
    slow: times(300, 400, 500),
    quick: times(90, 100, 101),
    near: times(100, 130, 140),
    close: times(102, 103, 104),
  };
  expect(verdicts(Object.entries(measured))).toEqual([
    'The gap between "close" and "quick" is within the noise.',
    'The gap between "near" and "quick" is within the noise.',
    '"slow" took 4.0 times as long as "quick".',
  ]);
});

test("it lists the counters that are asked for, and refuses one that does not exist", async () => {
  await compare({ a: spark.range(3) }, { ...options, counters: ["filesRead"] });
  expect(log.mock.lastCall[0]).toMatch(/\|Variant\|Files read\|\n.*\n\|a +\| +0\|/);
  await expect(compare({ a: spark.range(3) }, { spark, counters: ["constructor"] })).rejects.toThrow(
    "is not a counter",
  );
});

describe("results", () => {
  const frame = (rows, schema = "a STRING, b STRING") => spark.createDataFrame(rows, schema);
  const doubles = (...rows) => frame(rows, "k STRING, x DOUBLE");
  const sums = (partitions) =>
    spark
      .range(0, 5000, 1, partitions)
      .groupBy(F.col("id").mod(3))
      .agg(F.sum(F.sqrt("id")));

  test("columns that share a name are compared in their turn", async () => {
    const named = (...columns) => spark.range(3).selectExpr(...columns);
    const first = named("id AS x", "id + 1 AS y", "id + 2 AS x");
    await compare({ first, same: first, moved: named("id + 1 AS y", "id AS x", "id + 2 AS x") }, options);
    expect(printed()).toContain("The results are equal.");
    const swapped = named("id + 2 AS x", "id + 1 AS y", "id AS x");
    await expect(compare({ first, swapped }, options)).rejects.toThrow("with other values");
  });

  test.each([
    ["rows in another order", () => [spark.range(50), spark.range(50).repartition(3)]],
    ["columns in another order", () => [frame([["x", "y"]]), frame([["x", "y"]]).select("b", "a")]],
    ["an int for a long", () => [spark.range(5), spark.range(5).selectExpr("int(id) n")]],
    ["sums added up in another order", () => [sums(1), sums(7)]],
    ["the same sums, collected", () => [() => sums(1).collect(), () => sums(7).collect()]],
    ["NaN, infinity and null", () => [0, 1].map(() => doubles(["a", NaN], ["b", Infinity], ["c", null]))],
    ["no rows", () => [doubles(), doubles(["a", 1]).filter("x > 1")]],
    ["a function that gives a DataFrame", () => [spark.range(4), async () => spark.range(4)]],
  ])("are equal with %s", async (_, variants) => {
    await compare({ ...variants() }, options);
    expect(printed()).toContain("The results are equal.");
  });

  test.each([
    ["50 rows against 49", () => [spark.range(50), spark.range(49)]],
    ["2 columns against 1", () => [frame([["x", "y"]]), frame([["x", "y"]]).select("a")]],
    ["other values", () => [spark.range(50), spark.range(1, 51)]],
    ["other values", () => [frame([["x", null]]), frame([[null, "x"]])]],
    [
      "other values",
      () => [
        frame([
          ["x", "1"],
          ["y", "2"],
        ]),
        frame([
          ["x", "2"],
          ["y", "1"],
        ]),
      ],
    ],
    ["other values", () => [doubles(["a", 1], ["b", 2]), doubles(["a", 2], ["b", 1])]],
    ["other values", () => [doubles(["a", NaN]), doubles(["a", Infinity])]],
    ["other values", () => [doubles(["a", 1]), frame([["a", "1"]], "k STRING, x STRING")]],
    ["7 against 8", () => [() => spark.range(7).count(), () => spark.range(8).count()]],
    ["{ id: 0 } against { id: 1 }", () => [() => spark.range(2).collect(), () => spark.range(1, 3).collect()]],
    ["one is a DataFrame", () => [spark.range(1), () => 1]],
  ])("differ: %s", async (difference, variants) => {
    const [a, b] = variants();
    await expect(compare({ a, b }, options)).rejects.toMatchObject({
      condition: "RESULTS_DIFFER",
      message: expect.stringContaining(difference),
    });
    await compare({ a, b }, { ...options, sameResult: false });
    expect(printed()).toContain("The results were not compared.");
  });
});

test("it shows how the plans differ", async () => {
  const joined = (strategy) =>
    spark.range(100).selectExpr("id % 5 k").join(spark.range(5).selectExpr("id + 0 k").hint(strategy), "k");
  await compare({ merge: joined("merge"), again: joined("merge"), broadcast: joined("broadcast") }, options);
  const [text] = log.mock.lastCall;
  expect(text).toContain('"again" runs the same operators as "merge".');
  expect(text).toContain("loses SortMergeJoin, 2 × Sort, 2 × Exchange; it gains BroadcastHashJoin, BroadcastExchange.");
  expect(text).toMatch(/^- .*Exchange: hashpartitioning\(k, 200\)$/m);
  expect(text).toMatch(/^ {2}.*Range$/m);
});

describe("a sweep", () => {
  const SETTING = "spark.sql.shuffle.partitions";
  const grouped = () => spark.range(100).groupBy(F.col("id").mod(7)).count();

  test("runs under each value in turn, and puts the setting back", async () => {
    spark.conf.set("spark.sql.adaptive.enabled", false);
    const points = await sweep(SETTING, [5, 1, 3], grouped(), options);
    expect(points.map(({ value, metrics }) => [value, metrics.numTasks])).toEqual([
      [5, 7],
      [1, 3],
      [3, 5],
    ]);
    expect(printed()).toContain("The results are equal.");
    expect(spark.conf.getAll()).not.toHaveProperty(SETTING);
  });

  test("refuses a bad setting or value before it runs anything, and puts the setting back after a failure", async () => {
    spark.conf.set(SETTING, 9);
    const variant = vi.fn(() => Promise.reject(new Error("broken")));
    await expect(sweep("spark.sql.shufle.partitions", [1], variant, options)).rejects.toThrow(
      `The nearest is "${SETTING}"`,
    );
    await expect(sweep(SETTING, [1, -1], variant, options)).rejects.toThrow("INVALID_CONF_VALUE");
    await expect(sweep("spark.executor.memory", ["1g"], variant, options)).rejects.toThrow("CANNOT_MODIFY_CONFIG");
    expect(variant).not.toHaveBeenCalled();
    await expect(sweep(SETTING, [1], variant, options)).rejects.toThrow("broken");
    expect(spark.conf.get(SETTING)).toBe("9");
  });
});
