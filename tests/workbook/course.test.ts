// The workbook's real lessons and exercises. Nothing here reads exercises/*/name.ts, which is the learner's.
import { beforeAll, describe, expect, test } from "vitest";
import { ensureData } from "../../lib/workbook/data/workbook-data.js";
import { findExercises } from "../../lib/workbook/grading/exercises.js";
import { readHints } from "../../lib/workbook/grading/hints.js";
import { ANSWER_TEST, BUDGET_TEST, statusOf } from "../../lib/workbook/grading/result.js";
import { gradeExercise } from "../../lib/workbook/grading/run-grader.js";
import { detailText } from "../../lib/workbook/grading/text-report.js";
import { findLessons, readLesson } from "../../lib/workbook/notebooks/lessons.js";
import { refreshLesson } from "../../lib/workbook/notebooks/refresh.js";
import { typecheckNotebook } from "../../lib/workbook/notebooks/typecheck.js";
import { findRoot } from "../../lib/workbook/root.js";

const TEN_MINUTES = 600_000;
const root = findRoot();
const exercises = findExercises(root);

describe.each(findLessons(root))("%s", { timeout: TEN_MINUTES }, (path) => {
  beforeAll(() => ensureData(root), TEN_MINUTES);

  test("runs in the tslab kernel", async () => {
    await expect(refreshLesson(root, path, { check: true })).resolves.toBeUndefined();
  });

  test("type-checks strictly", async () => {
    expect(typecheckNotebook(root, path, await readLesson(root, path))).toEqual([]);
  });
});

test("no two exercises share a name", () => {
  expect(new Set(exercises.map(({ name }) => name)).size).toBe(exercises.length);
});

describe.each(exercises)("$topic/$name", { timeout: TEN_MINUTES }, (exercise) => {
  const grade = (source) => gradeExercise(exercise, { root, source, timeoutSeconds: 300 });

  test("the solution passes, and the advisor finds nothing in it", async () => {
    const result = await grade("solutions");
    expect(statusOf(result), detailText(result)).toBe("passed");
    expect(result.checks.flatMap(({ findings }) => findings ?? [])).toEqual([]);
  });

  test("the starter gives the right answer and misses the budget", async () => {
    const result = await grade("starters");
    expect(result.problem).toBeUndefined();
    expect(result.checks, detailText(result)).toMatchObject([
      { title: ANSWER_TEST, state: "passed" },
      { title: BUDGET_TEST, state: "failed" },
    ]);
  });

  test("has at least two hints", async () => {
    expect((await readHints(root, exercise)).length).toBeGreaterThanOrEqual(2);
  });
});
