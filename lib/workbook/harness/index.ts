import { ANSWER_TEST, BUDGET_TEST } from "../grading/result.js";
import { DATA_SETS } from "./data-sets.js";
import { tryDiagnosis, type Diagnosis } from "./diagnosis.js";
import type { Exercise } from "./exercise.js";
import { importCode, registerTest } from "./test-runner.js";
import { Trials } from "./trial.js";
import type { Trial } from "./verdict.js";

export { changeEvery, shuffled, withSharedPlates } from "./awkward-tickets.js";
export { collected } from "./collected.js";
export { watchedDatabase } from "./database.js";
export { atMost, later, type Limit } from "./limits.js";
export { countsBy, groupsOf, namesIn, readCsvFolder } from "./rows.js";

function registerTests(runAll: () => Promise<Trial[]>): void {
  // Both tests judge the same trials, and whichever test runs first starts them.
  let started: Promise<Trial[]> | undefined;
  function allTrials(): Promise<Trial[]> {
    started ??= runAll();
    return started;
  }

  registerTest(ANSWER_TEST, async () => {
    const results = await allTrials();
    const wrong = results.find((trial) => trial.wrongAnswer);
    if (wrong) throw new Error(wrong.wrongAnswer);
  });

  registerTest(BUDGET_TEST, async ({ note, skip }) => {
    // An error in the learner's code is reported once, by the other test.
    const results = await allTrials().catch(() => skip());
    const over = results.find((trial) => trial.overBudget);
    if (over) throw new Error(over.overBudget);
    note({
      summary: results[0].summary,
      findings: results.find(({ findings }) => findings.length > 0)?.findings,
    });
  });
}

/** Registers an exercise's two tests. `graderUrl` is the `import.meta.url` of its grader. */
export function gradeExercise<Code>(graderUrl: string, exercise: Exercise<Code>): void {
  registerTests(async () => {
    const code = (await importCode(graderUrl)) as Code;
    const trials = new Trials();
    try {
      const results: Trial[] = [];
      for (const dataSet of DATA_SETS) results.push(await trials.run(exercise, code, dataSet));
      return results;
    } finally {
      await trials.close();
    }
  });
}

/** Registers the same two tests for an exercise on recorded event logs. */
export function gradeDiagnosis<Code>(graderUrl: string, diagnosis: Diagnosis<Code>): void {
  registerTests(async () => [await tryDiagnosis(diagnosis, (await importCode(graderUrl)) as Code)]);
}
