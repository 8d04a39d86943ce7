// THOROUGH=1 npm run test:browser -- every-lesson -t 02-shuffle
import { basename } from "node:path";
import { expect, test } from "vitest";
import { findLessons } from "../../../lib/workbook/notebooks/lessons.js";
import { findRoot } from "../../../lib/workbook/root.js";
import { IS_THOROUGH } from "../../support/thorough.js";
import { lessonOn } from "../support/lesson-page.js";
import { openPage } from "../support/live-site.js";

const MILLISECONDS_FOR_A_LESSON = 840_000;

/** In this one, two executors send many queries with parameters to the embedded database at the same time. */
const SAMPLE = ["15"];
const names = findLessons(findRoot(), IS_THOROUGH ? [] : SAMPLE).map((path) => basename(path, ".ipynb"));

test.each(names)("%s runs to its end, and every check holds", async (name) => {
  const { page, outsideRequests, errors } = await openPage(`${name}.html`);
  const status = await lessonOn(page).runAll(MILLISECONDS_FOR_A_LESSON);

  const outputs = await page.locator(".live-outputs > .output").evaluateAll((boxes) =>
    boxes.map((box) => ({
      cell: box.closest(".cell").id,
      kind: box.dataset.kind,
      text: box.textContent.trim(),
      // A verdict starts with its mark in bold. The report on an unsolved exercise has crosses too, deeper inside.
      mark: box.querySelector(":scope > div > b:first-child")?.textContent,
    })),
  );
  const faults = outputs.filter(({ kind, mark }) => kind === "error" || mark === "✗");
  expect(faults.map(({ cell, text }) => `${cell}: ${text}`)).toEqual([]);
  expect(status).toBe("Every cell ran");
  expect(outputs.filter(({ mark }) => mark === "✓")).not.toEqual([]);
  expect([...outsideRequests, ...errors]).toEqual([]);
});
