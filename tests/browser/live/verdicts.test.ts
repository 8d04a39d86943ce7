// A browser must judge an answer as `npm run grade` does. The answers go in by the page's own Import.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { exerciseFile, findExercises } from "../../../lib/workbook/grading/exercises.js";
import { reportHtml } from "../../../lib/workbook/grading/html-report.js";
import { gradeExercise } from "../../../lib/workbook/grading/run-grader.js";
import { findRoot } from "../../../lib/workbook/root.js";
import { IS_THOROUGH } from "../../support/thorough.js";
import { exerciseOn, zipOf } from "../support/exercise-page.js";
import { liveSite } from "../support/live-site.js";

const { openPage } = liveSite();
const root = findRoot();
const read = (path: string) => readFileSync(join(root, path), "utf8");
const HOUR = 3_600_000;

/** One that writes files, and one that reads event logs. */
const SAMPLE = ["one-file-a-folder", "find-the-slow-stage"];

const needsServer = (exercise) => read(exerciseFile(exercise, "exercises", ".test.ts")).includes("watchedDatabase");
const exercises = findExercises(root).filter((each) => (IS_THOROUGH ? !needsServer(each) : SAMPLE.includes(each.name)));

/**
 * Runs in the page. Gives each exercise's status, the state of its checks, and the lines of the budget that it met or
 * missed. Numbers are left out, since the length of a path, or the order in which tasks end, moves some a little.
 */
function verdictsIn(reportHtml: string) {
  const report = new DOMParser().parseFromString(reportHtml, "text/html");
  const isVerdict = (line: string, index: number) => index === 0 || /^\s*(Too many|✓ met|✗ missed)/.test(line);
  return [...report.querySelectorAll("body > div > details > div")].map((card) =>
    [...card.children].flatMap((part) => {
      if (part.tagName === "DIV") return part.textContent || [];
      const lines = part.tagName === "PRE" ? part.textContent.split("\n").filter(isVerdict) : [];
      return lines.map((line) => line.replace(/\d[\d,]*/g, "N"));
    }),
  );
}

test.for(["starters", "solutions"] as const)(
  "the %s get the same verdicts as under vitest",
  { timeout: HOUR },
  async (source) => {
    const { page, outsideRequests, errors } = await openPage("exercises.html");
    const list = exerciseOn(page);
    // The comment makes a starter count as the reader's work.
    const files = exercises.map((each) => [exerciseFile(each), `${read(exerciseFile(each, source))}// Mine.\n`]);
    expect(await list.import({ "work.zip": zipOf(Object.fromEntries(files)) })).toBe(
      `Imported ${files.length} answers.`,
    );
    await list.press("Grade my answers");
    const status = await list.finished(HOUR);
    // The last line of a card says what to do next, which differs from place to place.
    await list.report
      .locator("details > div > div:last-child")
      .evaluateAll((lines) => lines.forEach((line) => line.remove()));
    const inBrowser = await page.evaluate(verdictsIn, await list.report.innerHTML());

    const results = await Promise.all(
      exercises.map((each) => gradeExercise(each, { root, source, timeoutSeconds: 600 })),
    );
    const asWork = results.map((result) => ({ ...result, untouched: false }));
    const underVitest = await page.evaluate(
      verdictsIn,
      reportHtml(String, asWork, () => []),
    );

    expect(underVitest).toHaveLength(exercises.length);
    expect(inBrowser).toEqual(underVitest);
    expect(status).toBe(`Graded: ${source === "solutions" ? exercises.length : 0} of ${exercises.length} passed.`);
    expect([...outsideRequests, ...errors]).toEqual([]);
  },
);
