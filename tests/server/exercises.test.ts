import { afterAll, afterEach, expect, test, vi } from "vitest";
import { runTrial } from "../../dist/workbook/harness/trial.js";
import { SparkSession } from "../../lib/index.js";
import { findExercises } from "../../lib/workbook/grading/exercises.js";
import { findRoot } from "../../lib/workbook/root.js";
import { loadExercise } from "../support/graders.js";
import { oneIn } from "../support/thorough.js";
import { dropTables, server } from "./support/both.js";
import { withUiCounters } from "./support/spark-ui.js";

vi.spyOn(console, "warn").mockImplementation(() => {});

const DATA = { rows: 9000, seed: 12 };
const janitor = SparkSession.builder().remote(server.url).create();
afterEach(() => dropTables(janitor));
afterAll(() => janitor.stop());

/** These run JavaScript in the executors, on Arquero tables or on event logs, or need a JDBC driver, which Spark lacks. */
const NOT_FOR_A_SERVER = /^1[4-9]-|^2[12]-|whose-memory|count-the-waste|merge-in-a-tree|capstone/;

/** Spark does not report what these exercises are graded on, so only their answers are checked. */
const UNREPORTED = {
  "a-flood-of-bucket-files": "the files that saveAsTable writes",
  "bin-the-range": "the pairs that a join tries",
  "cache-less": "the size of a cache that is gone when the code returns",
  "compact-what-needs-it": "the files that a write makes",
  "fill-from-later-rows": "the rows that a window adds up",
  "no-permit": "the pairs that a join tries",
  "parse-it-once": "the JSON texts that are parsed",
  "rewrite-less": "the files that a write makes",
  "size-the-shuffle": "the tasks of one stage",
  "split-the-or": "the pairs that a join tries",
  "stop-the-spill": "a spill, which needs a smaller executor than Spark allows",
  "total-before-the-join": "the pairs that a join tries",
};

/** Each line of the budget as Spark Connect reports it, or else the Spark UI. NaN if neither does. */
async function spentOnSpark({ name: exercise }, grader, code) {
  const seen = {};
  const watched = (phase) =>
    grader[phase] &&
    (async (...args) => {
      const [result, counters] = await withUiCounters(janitor, () => grader[phase](...args));
      seen[phase] = counters;
      return result;
    });
  const trial = await runTrial(
    { ...grader, run: watched("run"), afterwards: watched("afterwards") },
    code,
    DATA,
    server.url,
  );
  expect(trial.wrongAnswer).toBeUndefined();
  await dropTables(janitor);
  return trial.spent.map(({ name, measured }) => {
    // Spark leaves out of its count the lines of a CSV file that a pushed filter drops, but not their bytes.
    if (name === "records read" && !grader.prepare) return seen.run["bytes read"];
    if (name === "rows into the largest task" && exercise === "one-file-many-readers")
      return seen.run["most bytes read"];
    if (!Number.isNaN(measured)) return measured;
    return seen.run[name] ?? seen.afterwards?.[name.replace(/ in the \w+$/, "")] ?? NaN;
  });
}

const exercises = findExercises(findRoot()).filter(({ topic, name }) => !NOT_FOR_A_SERVER.test(`${topic}/${name}`));

test.each(oneIn(12, exercises))("$topic/$name: the solution beats the starter", async (exercise) => {
  const { grader, starter, solution } = await loadExercise(exercise);
  const { spent } = await runTrial(grader, starter, DATA);
  const after = await spentOnSpark(exercise, grader, solution);
  const graded = spent.flatMap(({ measured, allowed }, line) =>
    measured > allowed && !Number.isNaN(after[line]) ? line : [],
  );
  expect(graded.length === 0, "nothing that it is graded on is reported").toBe(exercise.name in UNREPORTED);
  if (graded.length === 0) return;

  const before = await spentOnSpark(exercise, grader, starter);
  for (const line of graded) expect(after[line], spent[line].name).toBeLessThan(before[line]);
});
