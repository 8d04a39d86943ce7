import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { check, compare, showFiles, showPartitions, showPartitionSizes, showStorage } from "../../lib/index.js";
import { filesOutput } from "../../lib/insight/files-view.js";
import { layoutsOutput } from "../../lib/insight/partition-views.js";
import { planOutput } from "../../lib/insight/plan-view.js";
import { rowsOutput } from "../../lib/insight/rows-view.js";
import { storageOutput } from "../../lib/insight/storage-view.js";
import { testSession } from "../support/spark.js";

const spark = testSession();
let log;
beforeEach(() => {
  log = vi.spyOn(console, "log").mockImplementation(() => {});
});
afterEach(() => log.mockRestore());

test("check shows a true claim, and throws on a false one or a promise", () => {
  check("it holds", true);
  expect(log).toHaveBeenCalledWith("✓ it holds");
  expect(() => check("it holds", false)).toThrow("This is not true here: it holds");
  expect(() => check("it holds", Promise.resolve(false))).toThrow("await");
});

test.each([
  ["a number and a bigint", [{ n: 1 }], [{ n: 1n }]],
  ["the last digits of a fraction, however deep", { sums: [[0.1 + 0.2]] }, { sums: [[0.3]] }],
  ["the order of a map's entries", new Map(Object.entries({ a: 1, b: 2 })), new Map(Object.entries({ b: 2, a: 1 }))],
  ["the order of items, undefined among them", [undefined, 1], [1, undefined]],
])("compare overlooks %s", async (_, a, b) => {
  await compare({ a: () => a, b: () => b }, { spark, runs: 2 });
  expect(log.mock.calls.join()).toContain("The results are equal.");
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
  ];
  for (const { html } of outputs) {
    expect(html).toContain("&lt;img src=x&gt;");
    expect(html).not.toContain("<img");
  }
});

test("showStorage marks each partition's place", async () => {
  const df = spark.range(0, 40, 1, 4).toDF("<b>").persist("DISK_ONLY");
  await df.take(1);
  const caches = await showStorage(spark);
  expect(log.mock.lastCall[0]).toMatch(/<b> *\|Disk Serialized 1x Replicated\| +25%\| +0 B\|.*\|executor \d D···/);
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
  expect(log.mock.lastCall[0]).toMatch(/20 files[^]*├─ k=<i>\d\/ *\| +2\|[^]*└─ 3 more folders *\| +6\|/);
  expect(filesOutput("t", files).html).not.toContain("<i>");
  expect(() => showFiles(join(folder, "none"))).toThrow("There is no folder at");
});

test("showFiles draws nested folders as a tree, and names the files when they are few", () => {
  const files = ["a=1/b=1/x.csv", "a=1/b=2/y.csv", "a=2/b=1/z.csv"].map((path) => ({ path, bytes: 5 }));
  const labels = filesOutput("t", files).text.match(/(?<=^\|).*?(?= *\|)/gm);
  expect(labels.slice(1)).toEqual([
    "t",
    "├─ a=1/",
    "│  ├─ b=1/",
    "│  │  └─ x.csv",
    "│  └─ b=2/",
    "│     └─ y.csv",
    "└─ a=2/",
    "   └─ b=1/",
    "      └─ z.csv",
  ]);
});

test("a run of empty partitions takes one box", async () => {
  await showPartitions({ few: spark.range(0, 2, 1, 400) });
  expect(log).toHaveBeenLastCalledWith("few\n  (199 empty) [0] (199 empty) [1]");
});
