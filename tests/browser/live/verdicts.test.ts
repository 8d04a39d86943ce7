// A browser must judge an answer as `npm run grade` does. The answers go in by the page's own Import.
// THOROUGH=1 npm run test:browser -- verdicts -t needless-repartition
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { exerciseFile, findExercises } from "../../../lib/workbook/grading/exercises.js";
import { reportHtml } from "../../../lib/workbook/grading/html-report.js";
import { gradeExercise } from "../../../lib/workbook/grading/run-grader.js";
import { findRoot } from "../../../lib/workbook/root.js";
import { IS_THOROUGH } from "../../support/thorough.js";
import { exerciseOn } from "../support/exercise-page.js";
import { openPage } from "../support/live-site.js";

const root = findRoot();
const SECONDS_TO_GRADE = 600;

/** One that writes files, one that reads event logs, and one whose function imports a package in an executor. */
const SAMPLE = ["one-file-a-folder", "find-the-slow-stage", "connect-once"];

const exercises = findExercises(root).filter(({ name }) => IS_THOROUGH || SAMPLE.includes(name));

/**
 * Runs in the page. Gives a report's status, the state of its checks, and the lines of the budget that were met or
 * missed. Numbers are left out, since the length of a path, or the order in which tasks end, moves some a little.
 */
function verdictIn(reportHtml: string) {
  const card = new DOMParser().parseFromString(reportHtml, "text/html").querySelector("body > div");
  const isVerdict = (line: string, index: number) => index === 0 || /^\s*(Too many|✓ met|✗ missed)/.test(line);
  // The last part of a card says what to do next, which differs from place to place.
  return [...card.children].slice(0, -1).flatMap((part) => {
    if (part.tagName === "DIV") return part.textContent;
    const lines = part.tagName === "PRE" ? part.textContent.split("\n").filter(isVerdict) : [];
    return lines.map((line) => line.replace(/\d[\d,]*/g, "N"));
  });
}

test.for(exercises)("$name: the starter and the solution get vitest's verdicts", async (exercise) => {
  const { name } = exercise;
  const { page, outsideRequests, errors } = await openPage(`exercises/${name}.html`);
  const onPage = exerciseOn(page);
  await page.getByLabel("Time limit").selectOption(String(SECONDS_TO_GRADE));

  async function expectSameVerdict(source) {
    await onPage.press("Grade");
    const [result, status] = await Promise.all([
      gradeExercise(exercise, { root, source, timeoutSeconds: SECONDS_TO_GRADE }),
      onPage.finished(SECONDS_TO_GRADE * 1000),
    ]);
    expect(status).toMatch(/^Graded/);
    const inBrowser = await page.evaluate(verdictIn, await onPage.report.innerHTML());
    const underVitest = await page.evaluate(
      verdictIn,
      reportHtml(String, [result], () => []),
    );
    expect(underVitest[0]).toContain(`${name}: `);
    expect.soft(inBrowser, source).toEqual(underVitest);
    return status;
  }

  expect(await expectSameVerdict("starters")).not.toBe("Graded: passed.");
  const solution = readFileSync(join(root, exerciseFile(exercise, "solutions")));
  expect(await onPage.import({ [`${name}.ts`]: solution })).toBe("Imported 1 answer.");
  expect(await expectSameVerdict("solutions")).toBe("Graded: passed.");
  expect([...outsideRequests, ...errors]).toEqual([]);
});
