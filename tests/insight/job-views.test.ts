import { beforeEach, describe, expect, test, vi } from "vitest";
import { F, showJobs, showMovement } from "../../lib/index.js";
import { graphOf, nodesIn } from "../../lib/insight/job/graph.js";
import { jobOutputs } from "../../lib/insight/job/job-view.js";
import { movementOutput } from "../../lib/insight/job/movement-view.js";
import { movementOf } from "../../lib/insight/job/movement.js";
import { shuffleOutputs } from "../../lib/insight/job/shuffle-view.js";
import { sum } from "../../lib/values/sum.js";
import { testFolder, testSession } from "../support/spark.js";

const { path } = testFolder();
const spark = testSession({
  "spark.sql.adaptive.enabled": false,
  "spark.sql.shuffle.partitions": 3,
  "spark.sql.warehouse.dir": path(),
});
let log;
beforeEach(() => {
  log = vi.spyOn(console, "log").mockImplementation(() => {});
});

const run = async (df) => {
  await df.write.format("noop").save();
  return spark.lastJob();
};
const svgOf = ({ html }) => Buffer.from(/base64,([^"]*)/.exec(html)[1], "base64").toString();
const letters = (text) =>
  spark.createDataFrame(
    [...text].map((key) => [key]),
    "key STRING",
  );
const withoutFigures = (text) => text.replace(/ rows?, .*\)/g, ")");

describe("the job view", () => {
  test("shows the plan that ran, with each operator's rows, cut into stages", async () => {
    await spark
      .range(0, 1000, 1, 4)
      .filter("id < 600")
      .selectExpr("id % 10 k")
      .join(F.broadcast(spark.range(5).toDF("k")), "k")
      .groupBy("k")
      .count()
      .collect();
    const job = spark.lastJob();
    const [broadcast, map, result] = job.stages.map(({ id }) => id);
    expect(withoutFigures(jobOutputs(job)[0].text).split("\n").slice(1, 13)).toEqual([
      `[Stage ${result} · 3 tasks] To the driver collect  (5)`,
      "+- HashAggregate by k  (5)",
      "   +- Shuffle read  (15)",
      `      +- [Stage ${map} · 4 tasks] Exchange hashpartitioning(k, 3)  (15)`,
      "         +- HashAggregate partial, by k  (15)",
      "            +- Project k  (300)",
      "               +- BroadcastHashJoin Inner on k  (300)",
      "                  :- Project k  (600)",
      expect.stringMatching(/^ {18}: {2}\+- Filter .*id < 600.* {2}\(600\)$/),
      "                  :     +- Range  (1,000)",
      `                  +- [Stage ${broadcast} · 2 tasks] BroadcastExchange  (5)`,
      "                     +- Project k  (5)",
    ]);
    const nodes = nodesIn(graphOf(job));
    expect(nodes.find(({ name, rows }) => name === "Range" && rows === 1000).bytes).toBe(8000);
    expect(sum(nodes.map(({ time }) => time))).toBeCloseTo(job.metrics.executorRunTime, 3);
    expect(job.stages.map(({ parents }) => parents)).toEqual([[], [broadcast], [map]]);
  });

  test("names all of an exchange's keys, in the text and in the drawing", async () => {
    const keys = ["Plate ID", "Issue Date", "Violation Code", "Registration State", "A".repeat(70)];
    const [view] = jobOutputs(
      await run(
        spark
          .range(3)
          .select(...keys.map((key) => F.col("id").plus(1).alias(key)))
          .repartition(2, ...keys),
      ),
    );
    expect(view.text).toContain(`Exchange hashpartitioning(${keys.join(", ")}, 2)`);
    expect(svgOf(view).replace(/<[^>]*>| /g, "")).toContain(`Exchangehash(${keys.join(",").replaceAll(" ", "")},2)`);
  });

  test("gives an operator its own time and not its child's", async () => {
    const slow = F.udf((id) => {
      for (const until = performance.now() + 50; performance.now() < until;);
      return id;
    }, "long");
    const { stages } = await run(spark.range(0, 2, 1, 1).select(slow("id").alias("n")).sortWithinPartitions("n"));
    const timeOf = (wanted) => stages[0].operators.find(({ name }) => name === wanted).time;
    expect(timeOf("BatchEvalJS")).toBeGreaterThanOrEqual(100);
    expect(timeOf("BatchEvalJS") + timeOf("Sort")).toBeLessThanOrEqual(stages[0].metrics.executorRunTime);
  });

  test("has the min, median and max of the tasks' rows", async () => {
    const uneven = spark.range(0, 300, 1, 3).filter("id < 3 OR id >= 195").cache();
    await uneven.count();
    expect(jobOutputs(await run(uneven))[0].text).toMatch(/\| +3 \/ 5 \/ 100\|/);
    uneven.unpersist();
  });

  test("shows the stages that an RDD's shuffle files or a cache let it skip", async () => {
    const counts = spark.sparkContext
      .parallelize([1, 2, 3], 2)
      .map((n) => [n, n])
      .partitionBy(2)
      .map((pair) => pair)
      .partitionBy(3);
    const cached = spark.range(100).repartition(4).cache();
    for (const [work, skipped] of [
      [counts, 2],
      [cached, 1],
    ]) {
      await work.collect();
      const first = spark.lastJob();
      await work.collect();
      expect(first.skippedStages).toEqual([]);
      expect(spark.lastJob().skippedStages.map(({ id }) => id)).toEqual(
        first.stages.slice(0, skipped).map(({ id }) => id),
      );
      expect(jobOutputs(spark.lastJob())[0].text.match(/\| +skipped\|/g)).toHaveLength(skipped);
    }
    cached.unpersist();
    expect(showJobs(2, spark).map(({ action }) => action)).toEqual(["collect", "collect"]);
    expect(log.mock.lastCall[0]).toMatch(/collect\| +2\|.*\n.*collect\|1 \(1 skipped\)\|/);
  });

  test("draws a reused exchange once, a failed job, and lists a plan that is too long to draw", async () => {
    const side = spark.range(10).selectExpr("id % 3 k").hint("merge");
    expect(jobOutputs(await run(side.join(side, "k")))[0].text).toContain("Reused Exchange");
    await run(spark.range(3).repartition(2).selectExpr("1 / (id - id)")).catch(() => {});
    expect(jobOutputs(spark.lastJob())[0].text).toMatch(/failed after[^]*\(\d failed\)/);
    const long = Array.from({ length: 70 }).reduce((rdd) => rdd.map((n) => n), spark.sparkContext.parallelize([1], 1));
    await long.count();
    expect(jobOutputs(spark.lastJob())[0].html).toContain("71 operators, too many to draw");
  });
});

describe("the reasons in the job view", () => {
  /** The headings, with the stages numbered from 0, and the reason under each. */
  function reasonsIn(job) {
    const entries = [...jobOutputs(job)[0].text.matchAll(/^- Stage (\d+), (.*)\n {2}(.*)/gm)];
    return entries.map(([, id, heading, reason]) => [`${id - job.stages[0].id} ${heading}`, reason]);
  }
  const keyed = (rows) => spark.range(0, rows, 1, 2).selectExpr("id % 3 k");

  test("cover each exchange, sort and join once, in the order of the stages", async () => {
    const job = await run(
      keyed(10)
        .hint("merge")
        .join(keyed(20), "k")
        .join(F.broadcast(keyed(2)), "k"),
    );
    const reasons = reasonsIn(job);
    expect(reasons.map(([heading]) => heading.slice(2)).sort()).toEqual([
      "BroadcastExchange",
      "BroadcastHashJoin Inner on k",
      "Exchange hashpartitioning(k, 3)",
      "Exchange hashpartitioning(k, 3)",
      "Sort k",
      "Sort k",
      "SortMergeJoin Inner on k",
    ]);
    expect(reasons.map(([heading]) => heading[0]).join("")).toBe("0123333");
    // The rows that a stage read tell which side it is.
    const reasonAfter = (rows) => job.stages.find(({ metrics }) => metrics.recordsRead === rows).reason;
    expect(reasonAfter(10)).toContain("left side, SortMergeJoin needs rows with equal k");
    expect(reasonAfter(20)).toContain("right side, SortMergeJoin needs rows with equal k");
    expect(jobOutputs(job)[0].html).toMatch(/<details[^>]*><summary>Why each[^]*SortMergeJoin needs[^]*<\/details>/);
  });

  test.each([
    ["a top-N", (df) => df.orderBy("k").limit(4), "TakeOrderedAndProject"],
    ["a limit", (df) => df.limit(4), "CollectLimit"],
  ])("include the shuffle that gathers %s, which no plan shows", async (_, firstRows, operator) => {
    const job = await spark.jobOf(() => firstRows(keyed(100)).partitions());
    expect(job.plan).not.toContain("Exchange");
    expect(reasonsIn(job)).toEqual([
      ["0 Exchange SinglePartition", expect.stringContaining(`${operator} needs the first 4 rows`)],
    ]);
  });

  test("tell a reused exchange from its original, and leave out the stage that samples for a sort", async () => {
    const side = keyed(10).hint("merge");
    const joined = new Map(
      reasonsIn(await run(side.join(side, "k"))).map(([heading, why]) => [heading.split(" ")[1], why]),
    );
    expect(joined.get("Exchange")).not.toContain("read twice");
    expect(joined.get("Reused")).toContain("read twice");
    const sorted = await run(
      keyed(10)
        .join(F.broadcast(keyed(2)), "k")
        .orderBy("k"),
    );
    expect(reasonsIn(sorted).filter(([heading]) => heading.includes("Join"))).toHaveLength(1);
  });

  test("are given once under adaptive execution, and are absent from a job that needs none", async () => {
    const job = await spark.conf.during({ "spark.sql.adaptive.enabled": true }, () =>
      run(keyed(10).groupBy("k").count()),
    );
    expect(reasonsIn(job)).toEqual([
      ["0 Exchange hashpartitioning(k, 3)", expect.stringContaining("HashAggregate needs")],
    ]);
    const [plain] = jobOutputs(await run(keyed(10)));
    expect(plain.text + plain.html).not.toContain("Why each");
  });
});

describe("the flow of a shuffle", () => {
  test("adds up to the real partitions, and gives a hot one a band of its own among 400", async () => {
    const df = spark.range(0, 4000, 1, 20).selectExpr("if(id % 2 = 0, 'hot', string(id)) k").repartition(400, "k");
    const sizes = await df.partitionSizes();
    const [output] = shuffleOutputs(spark.lastJob());
    const bands = [...output.text.matchAll(/partitions? (\d+)(?:–(\d+))?: ([\d,]+)/g)];
    for (const [, first, last = first, rows] of bands)
      expect(sum(sizes.slice(+first, +last + 1))).toBe(+rows.replaceAll(",", ""));
    expect(sum(bands.map((band) => +band[3].replaceAll(",", "")))).toBe(4000);
    expect(bands.length).toBeLessThan(12);
    expect(output.text).toMatch(new RegExp(`partition ${sizes.indexOf(Math.max(...sizes))}: [\\d,]+, mostly 'hot'`));
  });

  test("copes with no shuffle and with no rows", async () => {
    expect(shuffleOutputs(await run(spark.range(3)))[0].text).toContain("no shuffle");
    expect(svgOf(shuffleOutputs(await run(spark.range(3).filter("id > 5").repartition(1)))[0])).not.toContain("NaN");
  });
});

describe("moving rows", () => {
  const drawn = async (df, options) => [
    await showMovement(df, options),
    ...log.mock.lastCall[0].replace(/tage \d+/g, "tage").split("\n"),
  ];

  test("under a shuffle, each is joined to the row that it came from", async () => {
    expect(await drawn(letters("ABAC").repartition(400, "key"))).toEqual([
      { shuffled: 4, broadcast: 0 },
      "Stage: shuffle",
      "  task 0: partition 0 [A | B]",
      "  task 1: partition 1 [A | C]",
      "Stage: result",
      "  task 49: from stage [B]",
      "  task 89: from stage [C]",
      "  task 306: from stage [A | A]",
      "  and 397 tasks with no rows",
    ]);
    const [map, reduce] = movementOf(spark.lastJob());
    expect(
      reduce.tasks[2].reads[0].rows.map(({ from }) => map.tasks.findIndex(({ gives }) => gives.includes(from))),
    ).toEqual([0, 1]);
  });

  test("under a coalesce, a broadcast and buckets, no row is shuffled", async () => {
    expect(await drawn(spark.range(0, 3, 1, 3).coalesce(1))).toEqual([
      { shuffled: 0, broadcast: 0 },
      "Stage: Coalesce",
      "  task 0: partition 0 [0], partition 1 [1], partition 2 [2]",
    ]);
    const broadcast = await drawn(letters("ABCA").join(F.broadcast(letters("AB")), "key"));
    expect([broadcast[0], broadcast.at(-1)]).toEqual([
      { shuffled: 0, broadcast: 4 },
      "  task 1: partition 1 [C | A], broadcast copy [A | B] → [A]",
    ]);
    for (const name of ["one", "two"]) await letters("AB").write.bucketBy(2, "key").saveAsTable(name);
    expect((await drawn(spark.table("one").hint("merge").join(spark.table("two"), "key"))).at(-1)).toBe(
      "  task 1: bucket 1 of one [B], bucket 1 of two [B] → [B]",
    );
  });

  test("colours go by the key, and too many rows or an unknown key are refused", async () => {
    await showMovement(
      spark.createDataFrame(
        [
          [1, "x"],
          [2, "x"],
        ],
        "n INT, state STRING",
      ),
      { key: "state" },
    );
    expect(movementOf(spark.lastJob(), "state")[0].tasks.flatMap(({ gives }) => gives.map(({ key }) => key))).toEqual([
      "x",
      "x",
    ]);
    await expect(showMovement(letters("A"), { key: "kay" })).rejects.toThrow("The rows have: key");
    for (const partitions of [1, 50])
      await expect(showMovement(spark.range(0, 500, 1, partitions))).rejects.toThrow("too many to draw");
  });
});

test("names and values from the data stay text, in the page and in the drawings", async () => {
  const hostile = `<x a="&\u0001`;
  await showMovement(spark.createDataFrame([[hostile]], [hostile]).repartition(2, hostile));
  const job = spark.lastJob();
  for (const output of [jobOutputs(job)[0], shuffleOutputs(job)[0], movementOutput(movementOf(job))]) {
    expect(svgOf(output)).toContain("&lt;x a=&quot;&amp; ");
    expect(svgOf(output) + output.html).not.toContain("<x");
  }
  expect(jobOutputs(job)[0].html).toMatch(/<details.*hashed on .?&lt;x a=&quot;&amp;/);
});
