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

const { openPage, addressOf } = liveSite();
const root = findRoot();
const read = (path: string) => readFileSync(join(root, path), "utf8");
const HOUR = 3_600_000;

/** One that writes files, and one that reads event logs. */
const SAMPLE = ["one-file-a-folder", "find-the-slow-stage"];

const exercises = findExercises(root).filter(({ name }) => IS_THOROUGH || SAMPLE.includes(name));
