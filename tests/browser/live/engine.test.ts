// The engine gives the same answers on Web Workers as under Node. Firefox also runs a lesson and grades an exercise.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, expect, test } from "vitest";
import * as shufflebook from "../../../lib/index.js";
import { findRoot } from "../../../lib/workbook/root.js";
import { testFolder } from "../../support/spark.js";
import { IS_THOROUGH } from "../../support/thorough.js";
import { engineTour } from "../support/engine-tour.js";
import { newFirefoxPage, runInEditor } from "../support/firefox.js";
import { lessonOn } from "../support/lesson-page.js";
import { addressOf, openPage } from "../support/live-site.js";

/** This lesson reads no tickets, so none are generated behind the tour. */
const LESSON = "22-last-nights-job.html";
/** Firefox has a store of its own, so it would have to generate the tickets a second time. */
const LESSON_IN_FIREFOX = IS_THOROUGH ? "00-start-here.html" : LESSON;
const folder = testFolder();
const read = (path) => readFileSync(join(findRoot(), path), "utf8");

const TOUR = `import * as library from "shufflebook";
${read("tests/browser/support/engine-tour.js").replace("export async", "async")}
console.log(await engineTour(library, "out"));`;

let underNode;
beforeAll(async () => {
  underNode = JSON.parse(await engineTour(shufflebook, folder.root));
  expect(underNode).toMatchObject({ missing: "PATH_NOT_FOUND", tooLarge: "RESULT_TOO_LARGE" });
});

function expectSameTour(printed) {
  expect(printed).toMatch(/\{.*\}$/);
  expect(JSON.parse(printed.slice(printed.indexOf("{")))).toEqual(underNode);
}

test("in Chromium", async () => {
  const { page } = await openPage(LESSON);
  expectSameTour(await lessonOn(page).run(1, TOUR));
});

// A cell sometimes stalls in Firefox, as docs/browser.md says. This test shows that Firefox can pass, not that it always does.
test("in Firefox", { retry: 3 }, async () => {
  const page = await newFirefoxPage();
  const textsOf = (selector) => page.$$eval(selector, (all) => all.map((each) => each.textContent.trim()));
  async function finalStatus() {
    await page.waitForSelector(".lesson-bar.started:not(.busy)");
    return textsOf(".lesson-bar [role=status]");
  }

  await page.goto(addressOf(LESSON_IN_FIREFOX));
  await page.locator(".lesson-bar .run:enabled").click();
  expect(await finalStatus()).toEqual(["Every cell ran"]);
  expect(new Set(await textsOf(".live-outputs > .output > div > b:first-child"))).toEqual(new Set(["✓"]));

  await page.locator("#cell-1 [aria-label^=Edit]").click();
  await runInEditor(page, "#cell-1 .cm-content", TOUR);
  await finalStatus();
  expectSameTour((await textsOf("#cell-1 .live-outputs"))[0]);

  await page.goto(addressOf("exercises/needless-repartition.html"));
  await runInEditor(page, ".cm-content", read("solutions/02-shuffle/needless-repartition.ts"));
  await page.waitForSelector(".exercise-report ::-p-text(stays within the budget)");
  expect((await textsOf(".exercise-report"))[0]).toContain("✓ gives the right answer✓ stays within the budget");
});

test("from a file, or with no workers, a page reads as it is and says why it cannot run", async () => {
  const { page, errors } = await openPage(LESSON);
  await page.addInitScript(() => delete window.Worker);
  await page.reload();
  await page.getByText("Code cannot run here: this browser lacks Web Workers").waitFor();

  for (const path of [LESSON, "exercises/needless-repartition.html", "playground.html", "analyze.html"]) {
    await page.goto(pathToFileURL(join(findRoot(), "site", path)).href);
    await page.getByText("a page that was opened from a file").waitFor();
    expect(await page.getByRole("button", { name: /^(Run|Grade|Choose)/ }).count()).toBe(0);
  }
  expect(errors).toEqual([]);
});
