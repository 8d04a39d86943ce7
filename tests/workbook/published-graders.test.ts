import { expect, test } from "vitest";
import { exerciseFile, findExercises } from "../../lib/workbook/grading/exercises.js";
import { importedPath, requiredNames } from "../../lib/workbook/grading/published.js";
import { findRoot } from "../../lib/workbook/root.js";
import { compileGrader } from "../../lib/workbook/site/exercise-assets.js";

const IN_A_BROWSER = ["shufflebook", "shufflebook/grader", "shufflebook/miniature", "arquero"];

test("every grader imports only what a browser has, and brings no learner's file into the site", async () => {
  const root = findRoot();
  const exercises = findExercises(root);
  const modules = Object.assign({}, ...(await Promise.all(exercises.map((each) => compileGrader(root, each)))));
  const lacking = Object.entries<string>(modules).flatMap(([path, code]) =>
    requiredNames(code)
      .filter((name) => !IN_A_BROWSER.includes(name) && !(String(importedPath(path, name)) in modules))
      .map((name) => `${path} imports ${name}`),
  );
  expect(lacking).toEqual([]);
  expect(modules).toHaveProperty(["exercises/21-build-it-yourself/by-hand.ts"]);
  expect(exercises.filter((each) => exerciseFile(each) in modules)).toEqual([]);
});
