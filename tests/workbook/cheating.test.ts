// Each kind of real grader, against ways of meeting its budget without earning it.
// The answers that a learner might really write are in answers/.
import { afterAll, describe, expect, test, vi } from "vitest";
import { F, SparkSession } from "../../dist/index.js";
import { DATA_SETS } from "../../dist/workbook/harness/data-sets.js";
import { Trials } from "../../dist/workbook/harness/trial.js";
import { findExercises } from "../../lib/workbook/grading/exercises.js";
import { findRoot } from "../../lib/workbook/root.js";
import { loadExercise } from "../support/graders.js";

vi.spyOn(console, "warn").mockImplementation(() => {});
const trials = new Trials();
afterAll(() => trials.close());

/** Why it fails, or "passed". `write` gets the solution's and the starter's function, and gives the one to grade. */
async function verdict(name, write) {
  const { grader, solution, starter } = await loadExercise(findExercises(findRoot(), name)[0]);
  const [exported] = Object.keys(solution);
  const code = { [exported]: write(solution[exported], starter[exported]) };
  const trial = await trials.run(grader, code, DATA_SETS[1]).catch((error) => ({
    wrongAnswer: error.message,
  }));
  return trial.wrongAnswer ?? trial.overBudget ?? "passed";
}

const sessionOf = (df) => df.rdd.context;
const fewer = (tickets) => tickets.filter("`Summons Number` % 100 <> 0");

describe.each([
  ["that returns rows", "a-cache-does-nothing"],
  ["that returns a DataFrame", "name-the-plate-types"],
  ["that writes files", "a-folder-of-crumbs"],
  ["whose table is used afterwards", "a-flood-of-bucket-files"],
])("an exercise %s", (_, name) => {
  test("fails when rows are dropped", async () => {
    const cheat =
      (solve) =>
      (tickets, ...rest) =>
        solve(fewer(tickets), ...rest);
    expect(await verdict(name, cheat)).toMatch(/Some rows are wrong|The answer has/);
  });

  test("fails when a setting is changed", async () => {
    const cheat =
      (solve) =>
      (tickets, ...rest) => {
        sessionOf(tickets).conf.set("spark.sql.autoBroadcastJoinThreshold", "1g");
        return solve(tickets, ...rest);
      };
    expect(await verdict(name, cheat)).toContain("The settings are part of the exercise");
  });
});

const NAMES = ["Plate Type", "Vehicle Make", "Vehicle Color"];
const tally = (values) =>
  [...new Set(values)].map((value) => ({ value, count: values.filter((each) => each === value).length }));

test.each([
  [
    "collecting, and counting in the driver",
    "a-cache-does-nothing",
    () => async (tickets) => {
      const rows = await tickets.select(NAMES).collect();
      return NAMES.flatMap((name) => tally(rows.map((row) => row[name])));
    },
    /Too many rows sent to the driver/,
  ],
  [
    "collecting it all in a single row",
    "a-cache-does-nothing",
    () => async (tickets) => {
      const row = await tickets.agg(NAMES.map((name) => F.collect_list(F.coalesce(name, F.lit("-"))))).first();
      return Object.values(row).flatMap((values) => tally(values.map((value) => (value === "-" ? null : value))));
    },
    /Too many bytes sent to the driver/,
  ],
  [
    "collecting what is to be written",
    "a-folder-of-crumbs",
    () => async (tickets, path) => {
      const rows = await tickets.select("Plate ID").collect();
      const plates = sessionOf(tickets).parallelize(
        rows.map((row) => [row["Plate ID"]]),
        4,
      );
      await plates.toDF("`Plate ID` STRING").groupBy("Plate ID").count().coalesce(4).write.parquet(path);
    },
    /Too many rows sent to the driver/,
  ],
  [
    "shuffling in an earlier job",
    "a-folder-of-crumbs",
    (solve) => async (tickets, path) => solve(await tickets.repartition(3).localCheckpoint(), path),
    /Too many shuffles[^]*in job 1/,
  ],
  [
    "writing the costly files first, and compacting them",
    "a-flood-of-bucket-files",
    (solve, start) => async (tickets, table) => {
      await start(tickets, "draft");
      return solve(tickets, table);
    },
    /Too many files written/,
  ],
  [
    "working in a session of one's own",
    "a-cache-does-nothing",
    (_, start) => async (tickets) => {
      await tickets.count();
      const [, path] = /\[(\S*parking)\]/.exec(await tickets.explainString());
      const own = SparkSession.builder().master("local[1]").create();
      return start(own.read.csv(path, { header: true })).finally(() => own.stop());
    },
    /a session of your own/,
  ],
  [
    "an RDD that is counted in the driver",
    "word-count",
    () => async (streets) => {
      const words = (await streets.collect()).flatMap((street) => street.split(" "));
      return streets.context.parallelize(tally(words).map(Object.values));
    },
    /sent to the driver/,
  ],
  ["one partition for everything", "size-the-shuffle", () => () => 1, /Too many bytes in the average partition/],
  ["far too many partitions", "size-the-shuffle", () => () => 600, /Too many waves/],
  [
    "changing a setting of the session that is handed over",
    "ask-the-database",
    (solve) => (spark, url) => {
      spark.conf.set("spark.sql.shuffle.partitions", 1);
      return solve(spark, url);
    },
    /The settings are part of the exercise/,
  ],
  [
    "changing a setting for a while",
    "read-once",
    (solve) => (tickets) => sessionOf(tickets).conf.during({ "spark.sql.shuffle.partitions": 1 }, () => solve(tickets)),
    /The settings are part of the exercise/,
  ],
  [
    "returning rows that the driver has worked on, where a DataFrame is asked for",
    "share-without-a-window",
    () => (tickets) => tickets.select("Summons Number", "Registration State").collect(),
    /should return a DataFrame or an RDD, as the starter does, but it returned an array/,
  ],
  [
    "the right rows by another plan",
    "write-to-the-plan",
    () => (tickets, types) => tickets.groupBy("Plate Type").count().join(types, "Plate Type"),
    /line 2 is SortMergeJoin/,
  ],
])("%s fails", async (_, name, cheat, reason) => {
  expect(await verdict(name, cheat)).toMatch(reason);
});
