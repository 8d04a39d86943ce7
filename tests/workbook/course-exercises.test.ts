// The workbook's real exercises. Nothing here reads exercises/*/name.ts, which is the learner's.
import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { DATA_SETS, runTrial } from "../../dist/workbook/harness/trial.js";
import { generateTickets } from "../../lib/workbook/data/tickets.js";
import { findExercises } from "../../lib/workbook/grading/exercises.js";
import { readHints } from "../../lib/workbook/grading/hints.js";
import { summaryOf } from "../../lib/workbook/grading/result.js";
import { gradeExercise } from "../../lib/workbook/grading/run-grader.js";
import { differenceOf, readCsvFile, readCsvFolder } from "../../lib/workbook/harness/rows.js";
import { findRoot } from "../../lib/workbook/root.js";
import { loadExercise } from "../support/graders.js";
import { testFolder } from "../support/spark.js";

vi.spyOn(console, "warn").mockImplementation(() => {});
const [LARGEST, SMALLEST] = DATA_SETS;
const root = findRoot();
const exercises = findExercises(root);
const folder = testFolder();
let twoDataSets;

beforeAll(async () => {
  for (const data of DATA_SETS.slice(1)) await generateTickets({ directory: folder.path(`${data.seed}`), ...data });
  twoDataSets = DATA_SETS.slice(1).map(({ seed }) => readCsvFolder(folder.path(`${seed}`)));
});

test("no two exercises share a name", () => {
  expect(new Set(exercises.map(({ name }) => name)).size).toBe(exercises.length);
});

test("the capstone's solution fills its scorecard, in a process of its own as a learner's would", async () => {
  const result = await gradeExercise(findExercises(root, "capstone")[0], { root, source: "solutions" });
  expect(summaryOf(result)).toBe("Scorecard: 5 of 5 budgets met");
});

describe.each(exercises)("$topic/$name", (exercise) => {
  test("the solution passes, and the advisor finds nothing in it", async () => {
    const { grader, solution } = await loadExercise(exercise);
    for (const data of [LARGEST, SMALLEST]) {
      const { wrongAnswer, overBudget, findings } = await runTrial(grader, solution, data);
      expect({ wrongAnswer, overBudget, findings }).toEqual({ findings: [] });
    }
  });

  test("the starter gives the right answer and misses the budget", async () => {
    const { grader, starter } = await loadExercise(exercise);
    const { wrongAnswer, overBudget } = await runTrial(grader, starter, SMALLEST);
    expect(wrongAnswer).toBeUndefined();
    expect(overBudget).toMatch(/Too many /);
  });

  test("an answer that is pasted from one data set is wrong for the next", async () => {
    const { grader } = await loadExercise(exercise);
    const [one, next] = twoDataSets.map((tickets) =>
      grader.expected(tickets, readCsvFile(`${root}/data/plate_types.csv`)),
    );
    expect(differenceOf(one, next)).toBeDefined();
  });

  test("has at least two hints, and its lesson links to it", async () => {
    expect((await readHints(root, exercise)).length).toBeGreaterThanOrEqual(2);
    expect(readFileSync(`${root}/notebooks/${exercise.topic}.ipynb`, "utf8")).toContain(`/${exercise.name}.ts)`);
  });
});
