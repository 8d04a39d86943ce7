import { afterAll, expect, test } from "vitest";
import { F } from "../../lib/index.js";
import { collected } from "../../lib/workbook/harness/collected.js";
import { atMost, later } from "../../lib/workbook/harness/limits.js";
import { countsBy, differenceOf } from "../../lib/workbook/harness/rows.js";
import { Trials } from "../../lib/workbook/harness/trial.js";

const DATA = { rows: 4000, seed: 1 };
const trials = new Trials();
afterAll(() => trials.close());

const exercise = {
  run: (code, { tickets }) => code(tickets),
  expected: (tickets) => [{ count: new Set(tickets.map((ticket) => ticket["Plate Type"])).size }],
  budget: ({ tickets }) => [atMost.recordsShuffled(tickets / 2), atMost.rowsInLargestTask(tickets / 2)],
};
const tried = (code) => trials.run(exercise, code, DATA);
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
    async (tickets) => {
      await tickets.repartition(3).count();
      return byType(tickets);
    },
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
  const { wrongAnswer, overBudget, summary } = await trials.run(writing, twice, DATA);
  expect(wrongAnswer).toBeUndefined();
  expect(summary).toBe("shuffles: 0 of 0 allowed; shuffles in the report: 1 of 0 allowed; files: 2 of 1 allowed");
  expect(overBudget).toMatch(
    /shuffles in the report: 1[^]*Too many files: 2.*\n {2}2 in the output folder[^]*HashAggregate/,
  );
});

test("a trial finds no cache, table or setting of the trial before it", async () => {
  const untidy = {
    ...exercise,
    settings: { "spark.sql.shuffle.partitions": 3 },
    async run(_, { spark, tickets, plateTypes }) {
      const found = {
        caches: await spark.caches(),
        tables: await spark.catalog.listTables(),
      };
      await plateTypes.write.saveAsTable("types");
      await tickets.cache().count();
      return [found];
    },
    expected: () => [{ caches: [], tables: [] }],
    budget: () => [atMost.recordsRead(Infinity)],
  };
  const first = await trials.run(untidy, undefined, DATA);
  const second = await trials.run(untidy, undefined, DATA);
  expect([first.wrongAnswer, second.wrongAnswer]).toEqual([undefined, undefined]);
  expect(second.spent).toEqual(first.spent);

  const { overBudget } = await tried((tickets) => byType(tickets.repartition("Plate ID")));
  expect(overBudget).toContain("hashpartitioning(Plate ID, 200)");
});

test("jobs that end out of order count in their own trial and in no other", async () => {
  const before = await tried(byType);
  const { summary } = await tried(async (tickets) => {
    // The first job has two shuffles to go through, and the second a single task.
    const [answer] = await Promise.all([byType(tickets), tickets.first()]);
    return answer;
  });
  expect(summary).toBe(before.summary);
  expect(await tried(byType)).toEqual(before);
});

test("an awkward data set is what the code reads and what the answer is worked out from", async () => {
  const awkward = {
    awkward: (tickets, { oneOf }) =>
      tickets.slice(0, 40).map((ticket) => ({ ...ticket, "Street Name": oneOf(null, 'a, "b"') })),
    run: (_, { tickets }) => tickets.collect(),
    expected: (tickets) => tickets,
    budget: ({ tickets }) => [atMost.recordsRead(tickets)],
  };
  for (const seed of [0, 1]) {
    const { wrongAnswer, summary } = await trials.run(awkward, undefined, { rows: 100, seed });
    expect([wrongAnswer, summary]).toEqual([undefined, "records read: 40 of 40 allowed"]);
  }
});

test("a DataFrame is collected whether it comes as it is, in a promise, or with a then() as spark.sql gives it", async () => {
  const counts = (tickets) => tickets.groupBy("Plate Type").count().groupBy().count();
  const withThen = (tickets) => Object.assign(counts(tickets), { then: (done) => done(counts(tickets)) });
  for (const code of [counts, async (tickets) => counts(tickets), withThen]) {
    const { wrongAnswer, overBudget } = await tried((tickets) => collected(code(tickets)));
    expect([wrongAnswer, overBudget]).toEqual([undefined, undefined]);
  }
  await expect(collected(undefined)).rejects.toThrow(
    "should return a DataFrame or an RDD, as the starter does, but it returned undefined.",
  );
});

test.each([
  ["a number and its text", [{ a: 1 }], [{ a: "1" }]],
  ["a null and its text", [{ a: null }], [{ a: "null" }]],
  ["a null and a missing value", [{ a: undefined }], [{ a: null }]],
  ["a row once and twice", [{ a: 1 }, { a: 1 }, { a: 2 }], [{ a: 1 }, { a: 2 }, { a: 2 }]],
  ["two values and one that spells both", [{ a: "x,b=1" }], [{ a: "x", b: 1 }]],
  ["a number and a bigint", [{ a: 1n }], [{ a: 1 }]],
  ["fractions inside an array that differ in the last digit", [{ a: [0.1 + 0.2] }], [{ a: [0.3] }]],
  ["long arrays that differ only at the end", [{ a: [...Array(200).fill(0), 1] }], [{ a: Array(201).fill(0) }]],
  ["an array and a typed array", [{ a: Int32Array.of(1) }], [{ a: [1] }]],
  ["two dates that are rows by themselves", [new Date(0)], [new Date(1)]],
  ["a row and no row at all", [undefined], [{ a: 1 }]],
])("rows are compared so that %s differ", (_, given, expected) => {
  expect(differenceOf(given, expected)).toMatch(/Some rows are wrong: 1 of/);
});

test("the order of rows and columns does not matter, nor do a fraction's last digits", () => {
  expect(differenceOf([{ b: 0.1 + 0.2, a: 1 }, { a: 2 }], [{ a: 2 }, { a: 1, b: 0.3 }])).toBeUndefined();
});
