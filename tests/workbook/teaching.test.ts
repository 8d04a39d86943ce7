import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { check, compare, showFiles, showPartitions, showPartitionSizes, showStorage } from "../../lib/index.js";
import { verdicts } from "../../lib/insight/comparison-view.js";
import { filesOutput } from "../../lib/insight/files-view.js";
import { jobOutputs } from "../../lib/insight/job-view.js";
import { layoutsOutput } from "../../lib/insight/partition-views.js";
import { planOutput } from "../../lib/insight/plan-view.js";
import { rowsOutput } from "../../lib/insight/rows-view.js";
import { storageOutput } from "../../lib/insight/storage-view.js";
import { median } from "../../lib/workbook/teaching/compare.js";
import { testSession } from "../support/spark.js";

const spark = testSession();
let log;
beforeEach(() => void (log = vi.spyOn(console, "log").mockImplementation(() => {})));
afterEach(() => log.mockRestore());

test("check shows a true claim, and throws on a false one or a promise", () => {
  check("it holds", true);
  expect(log).toHaveBeenCalledWith("✓ it holds");
  expect(() => check("it holds", false)).toThrow("This is not true here: it holds");
  expect(() => check("it holds", Promise.resolve(false))).toThrow("await");
});

test("compare warms up, takes turns, and counts all the jobs of one run", async () => {
  let order = "";
  const variant = (name, jobs) => async () => {
    order += name;
    for (let job = 0; job < jobs; job++) await spark.range(10).collect();
  };
  const result = await compare(
    { a: variant("a", 1), b: variant("b", 2), c: spark.range(7).repartition(2) },
    { runs: 3, spark },
  );
  expect(order).toBe("abababab");
  expect([result.a.metrics.recordsRead, result.b.metrics.recordsRead, result.c.metrics.shuffleRecordsWritten]).toEqual([
    10, 20, 7,
  ]);
  expect(result.a.fastest <= result.a.median && result.a.median <= result.a.slowest).toBe(true);
  expect([median([1, 2, 9]), median([1, 2, 4, 9])]).toEqual([2, 3]);
  await expect(compare({ a: Promise.resolve() }, { spark })).rejects.toThrow('The variant "a" must be a DataFrame');
});

test("a gap is called noise when the runs overlap", () => {
  const times = (fastest, median, slowest) => ({ fastest, median, slowest });
  expect(
    verdicts([
      ["slow", times(30, 40, 50)],
      ["quick", times(9, 10, 12)],
      ["near", times(11, 13, 14)],
    ]),
  ).toEqual([
    'The runs of "near" and "quick" overlap, so the gap between them is within the noise.',
    '"slow" took 4.0 times as long as "quick".',
  ]);
});

test("pictures show the real partitions, and refuse too many rows", async () => {
  const numbers = spark.range(0, 3, 1, 4);
  expect(await showPartitions({ numbers })).toEqual({ numbers: [[], ["0"], ["1"], ["2"]] });
  expect(await showPartitionSizes(numbers)).toEqual([0, 1, 1, 1]);
  await expect(showPartitions({ large: spark.range(500) })).rejects.toThrow("too many to draw");
});

test("names and values from the data are escaped in every view", async () => {
  const hostile = "<img src=x>";
  const df = spark.createDataFrame([[hostile]], [hostile]).repartition(2, hostile);
  await df.collect();
  const outputs = [
    rowsOutput(await df.schema(), [[hostile]], 1, 0),
    planOutput(await df.explainString()),
    layoutsOutput([{ label: hostile, partitions: [[{ text: hostile, group: 0 }]] }]),
    jobOutputs(spark.lastJob())[0],
  ];
  for (const { html } of outputs) {
    expect(html).toContain("&lt;img src=x&gt;");
    expect(html).not.toContain("<img");
  }
});

test("compare lists the counters that are asked for, and refuses one that does not exist", async () => {
  await compare({ a: spark.range(3) }, { runs: 2, spark, counters: ["filesRead"] });
  expect(log.mock.lastCall[0]).toMatch(/\| +\|Files read\|\n.*\n\|a +\| +0\|/);
  await expect(compare({ a: spark.range(3) }, { spark, counters: ["constructor"] })).rejects.toThrow(
    "is not a counter",
  );
});

test("showStorage marks each partition's place", async () => {
  const df = spark.range(0, 40, 1, 4).toDF("<b>").persist("DISK_ONLY");
  await df.take(1);
  const caches = await showStorage(spark);
  expect(log.mock.lastCall[0]).toMatch(/<b> *\|Disk Serialized 1x Replicated\| +25%\| +0 B\|.*\|D···/);
  expect(storageOutput(caches).html).toContain("&lt;b&gt;");
  await df.unpersist();
  await showStorage(spark);
  expect(log).toHaveBeenLastCalledWith("Nothing is cached.");
});

test("showFiles lists the data files of each folder, and sums up the smallest folders", async () => {
  const folder = join(mkdtempSync(join(tmpdir(), "shown-")), "t");
  onTestFinished(() => rmSync(dirname(folder), { recursive: true }));
  await spark.range(0, 40, 1, 2).selectExpr("id", "concat('<i>', id % 10) k").write.partitionBy("k").csv(folder);
  const files = showFiles(folder);
  expect(files).toHaveLength(20);
  expect(log.mock.lastCall[0]).toMatch(/20 files[^]*k=<i>\d *\| +2\|[^]*3 more folders\| +6\|/);
  expect(filesOutput("t", files).html).not.toContain("<i>");
  expect(() => showFiles(join(folder, "none"))).toThrow("There is no folder at");
});
