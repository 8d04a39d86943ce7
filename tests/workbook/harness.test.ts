import { expect, test } from "vitest";
import { F } from "../../lib/index.js";
import { atMost, later } from "../../lib/workbook/harness/limits.js";
import { countsBy } from "../../lib/workbook/harness/rows.js";
import { runTrial } from "../../lib/workbook/harness/trial.js";

const exercise = {
  run: (code, { tickets }) => code(tickets),
  expected: (tickets) => [{ count: new Set(tickets.map((ticket) => ticket["Plate Type"])).size }],
  budget: ({ tickets }) => [atMost.recordsShuffled(tickets / 2), atMost.rowsInLargestTask(tickets / 2)],
};
const tried = (code) => runTrial(exercise, code, { rows: 4000, seed: 1 });
const byType = (tickets) => tickets.groupBy("Plate Type").count().groupBy().count().collect();

test.each([byType, (tickets) => tickets.agg(F.countDistinct("Plate Type").alias("count")).collect()])(
  "honest way %# passes",
  async (code) => {
    const { wrongAnswer, overBudget, summary } = await tried(code);
    expect([wrongAnswer, overBudget]).toEqual([undefined, undefined]);
    expect(summary).toMatch(/^records shuffled: \d+ of 2,000 allowed; /);
  },
);

test("a wrong answer is shown beside the right one", async () => {
  const { wrongAnswer } = await tried((tickets) => byType(tickets.filter("`Plate Type` = 'PAS'")));
  expect(wrongAnswer).toMatch(/missing: +\{ count: 89 \}\n.*not wanted: \{ count: 1 \}/);
});

test.each([
  [
    "a shuffle",
    (tickets) => byType(tickets.repartition(9, "Plate ID")),
    /records shuffled: 4,\d+, where the budget is 2,000\.\n {2}4,000 in .* Exchange hashpartitioning\(Plate ID, 9\)/,
  ],
  ["one task", (tickets) => byType(tickets.coalesce(1)), /rows into the largest task: 4,000/],
  [
    "an earlier job",
    async (tickets) => (await tickets.repartition(3).count(), byType(tickets)),
    /4,000 in job 1 \(count\)/,
  ],
  [
    "the driver",
    async (tickets) => [{ count: new Set((await tickets.collect()).map((row) => row["Plate Type"])).size }],
    /rows sent to the driver: 4,000/,
  ],
  ["a pasted answer", async () => [{ count: 89 }], /has to be computed from the DataFrame/],
])("the right answer by way of %s misses the budget", async (_, code, message) => {
  const { wrongAnswer, overBudget } = await tried(code);
  expect(wrongAnswer).toBeUndefined();
  expect(overBudget).toMatch(message);
});

test("a later limit counts only what the grader ran afterwards, and a limit on files only what is left", async () => {
  const writing = {
    prepare: ({ tickets }) => tickets.repartition(2).count(),
    run: (code, { tickets, outputPath }) => code(tickets.select("Plate Type"), outputPath),
    afterwards: ({ spark, outputPath }) => spark.read.parquet(outputPath).groupBy("Plate Type").count().collect(),
    expected: (tickets) => countsBy(tickets, "Plate Type"),
    budget: () => [atMost.shuffles(0), later("the report", atMost.shuffles(0)), atMost.filesLeft(1)],
  };
  const twice = async (df, path) => {
    for (const files of [5, 2]) await df.coalesce(files).write.mode("overwrite").parquet(path);
  };
  const { wrongAnswer, overBudget, summary } = await runTrial(writing, twice, { rows: 4000, seed: 1 });
  expect(wrongAnswer).toBeUndefined();
  expect(summary).toBe("shuffles: 0 of 0 allowed; shuffles in the report: 1 of 0 allowed; files: 2 of 1 allowed");
  expect(overBudget).toMatch(/shuffles in the report: 1[^]*Too many files: 2[^]*HashAggregate/);
});
