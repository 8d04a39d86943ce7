// The workbook's real exercises. Nothing here reads exercises/*/name.ts, which is the learner's.
import { readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { afterAll, describe, expect, test, vi } from "vitest";
import { DATA_SETS } from "../../dist/workbook/harness/data-sets.js";
import { tryDiagnosis } from "../../dist/workbook/harness/diagnosis.js";
import { differenceOf } from "../../dist/workbook/harness/rows.js";
import { Trials } from "../../dist/workbook/harness/trial.js";
import { findExercises } from "../../lib/workbook/grading/exercises.js";
import { readHints } from "../../lib/workbook/grading/hints.js";
import { summaryOf } from "../../lib/workbook/grading/result.js";
import { gradeExercise } from "../../lib/workbook/grading/run-grader.js";
import { findRoot } from "../../lib/workbook/root.js";
import { loadExercise } from "../support/graders.js";
import { oneIn } from "../support/thorough.js";
import { reasonsOf } from "./answers/reasons.js";

vi.spyOn(console, "warn").mockImplementation(() => {});
const root = findRoot();
const exercises = findExercises(root);
const readsLogs = ({ topic, name }) =>
  readFileSync(`${root}/exercises/${topic}/${name}.test.ts`, "utf8").includes("gradeDiagnosis");
const onTickets = exercises.filter((exercise) => !readsLogs(exercise));
const SMALLEST_FIRST = DATA_SETS.toSorted((a, b) => a.rows - b.rows);
const trials = new Trials();
afterAll(() => trials.close());

/** The answers to each exercise, by its name. */
const answers = Object.assign(
  {},
  ...Object.values(import.meta.glob("./answers/[0-9]*.ts", { eager: true, import: "default" })),
);

/** The answers that this run grades. */
const gradedAnswers = oneIn(
  8,
  onTickets.flatMap(({ name }) => answers[name] ?? []),
);

/** The exercises whose solution this run grades on every data set. The others' are graded on the smallest. */
const gradedInFull = oneIn(4, onTickets);

/** The same exports, with each function async and waiting for a timer before it does anything. */
function delayed(exported) {
  if (typeof exported === "function") return (...args) => setTimeout(5).then(() => exported(...args));
  if (typeof exported !== "object") return exported;
  return Object.fromEntries(Object.entries(exported).map(([name, value]) => [name, delayed(value)]));
}

/** The trial that fails the code when a learner has it graded, or undefined if it passes. */
async function failedTrial(grader, code) {
  for (const dataSet of SMALLEST_FIRST) {
    const trial = await trials.run(grader, code, dataSet);
    if (trial.wrongAnswer || trial.overBudget) return trial;
  }
}

test("no two exercises share a name, and the answers are to just these", () => {
  expect(Object.keys(answers).sort()).toEqual(exercises.map(({ name }) => name).sort());
});

test("the capstone's solution fills its scorecard, in a process of its own as a learner's would", async () => {
  const result = await gradeExercise(findExercises(root, "capstone")[0], { root, source: "solutions" });
  expect(summaryOf(result)).toBe("Scorecard: 5 of 5 budgets met");
});

describe.each(onTickets)("$topic/$name", (exercise) => {
  const ownAnswers = answers[exercise.name] ?? [];

  test("the solution passes, async or not, and the advisor finds nothing in it", async () => {
    const { grader, solution } = await loadExercise(exercise);
    const dataSets = gradedInFull.includes(exercise) ? SMALLEST_FIRST : SMALLEST_FIRST.slice(0, 1);
    for (const [index, dataSet] of dataSets.entries()) {
      const code = index === 0 ? delayed(solution) : solution;
      const { wrongAnswer, overBudget, findings } = await trials.run(grader, code, dataSet);
      expect({ wrongAnswer, overBudget, findings }).toEqual({ findings: [] });
    }
  });

  test("the starter gives the right answer and misses the budget", async () => {
    const { grader, starter } = await loadExercise(exercise);
    const { wrongAnswer, overBudget } = await trials.run(grader, starter, SMALLEST_FIRST[0]);
    expect(wrongAnswer).toBeUndefined();
    expect(overBudget).toMatch(/Too many .+: [\d,]+, where the budget is [\d,]+\.\n {2}\S/);
  });

  for (const { how, code, reasons } of ownAnswers.filter((answer) => gradedAnswers.includes(answer))) {
    test(reasons.length === 0 ? `passes: ${how}` : `fails on ${reasons.join(" and ")}: ${how}`, async () => {
      const { grader, starter } = await loadExercise(exercise);
      const [name] = Object.keys(starter);
      const failed = await failedTrial(grader, typeof code === "function" ? { [name]: code } : code);
      const message = [failed?.wrongAnswer, failed?.overBudget].join("\n");
      expect(reasonsOf(failed ?? {}), message).toEqual(reasons);
    });
  }

  test("an answer that is pasted from one data set is wrong for another", async () => {
    const { grader } = await loadExercise(exercise);
    const [one, next] = await Promise.all(
      DATA_SETS.slice(1).map((dataSet) => trials.dataSets.dataFor(grader, dataSet)),
    );
    expect(differenceOf(one.expected, next.expected)).toBeDefined();
  });
});

describe.each(exercises.filter(readsLogs))("$topic/$name", (exercise) => {
  test("the solution passes, as an async function too, and the starter is wrong", async () => {
    const { grader, solution, starter } = await loadExercise(exercise);
    const { wrongAnswer, overBudget } = await tryDiagnosis(grader, delayed(solution));
    expect({ wrongAnswer, overBudget }).toEqual({});
    expect((await tryDiagnosis(grader, starter)).wrongAnswer).toMatch(
      /^Wrong for \d+ of \d+ logs.*\n {2}data\/event-logs\//,
    );
  });

  for (const { how, code, reasons } of answers[exercise.name] ?? []) {
    test(reasons.length === 0 ? `passes: ${how}` : `fails on ${reasons.join(" and ")}: ${how}`, async () => {
      const { grader, starter } = await loadExercise(exercise);
      const [name] = Object.keys(starter);
      const trial = await tryDiagnosis(grader, { [name]: code });
      expect(reasonsOf(trial), trial.wrongAnswer).toEqual(reasons);
    });
  }
});

describe.each(exercises)("$topic/$name", (exercise) => {
  test("is tried with another honest answer and with a wrong one", () => {
    const verdicts = (answers[exercise.name] ?? []).map(({ reasons }) => (reasons.length === 0 ? "passes" : "fails"));
    expect(new Set(verdicts)).toEqual(new Set(["passes", "fails"]));
  });

  test("has at least two hints, and its lesson links to it", async () => {
    expect((await readHints(root, exercise)).length).toBeGreaterThanOrEqual(2);
    expect(readFileSync(`${root}/notebooks/${exercise.topic}.ipynb`, "utf8")).toContain(`/${exercise.name}.ts)`);
  });
});
