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

/** Firefox would hang on some of these executors, if one worker started another. */
const MANY_SESSIONS = `import { SparkSession } from "shufflebook";
let total = 0;
for (let session = 0; session < 10; session++) {
  const spark = SparkSession.builder().master("local[3]").create();
  total += await spark.range(9).count();
  await spark.stop();
}
console.log("counted", total);`;

/** Runs in a page. The bytes on the disk that hold the engine's files, but for the data that is kept. */
async function scratchBytes() {
  const folder = await (await navigator.storage.getDirectory()).getDirectoryHandle("shufflebook");
  let bytes = 0;
  for await (const [name, handle] of folder) {
    if (name.startsWith("scratch-")) bytes += (await handle.getFile().catch(() => ({ size: 0 }))).size;
  }
  return bytes;
}

let underNode;
beforeAll(async () => {
  underNode = JSON.parse(await engineTour(shufflebook, folder.root));
  expect(underNode).toMatchObject({ missing: "PATH_NOT_FOUND", tooLarge: "RESULT_TOO_LARGE" });
});

function expectSameTour(printed) {
  expect(printed).toMatch(/\{.*\}$/);
  expect(JSON.parse(printed.slice(printed.indexOf("{")))).toEqual(underNode);
}

test("in Chromium, whose disk holds the files until they are removed or the page is closed", async () => {
  const { page } = await openPage(LESSON);
  expectSameTour(await lessonOn(page).run(1, TOUR));

  const writing = (rows) => `import { SparkSession } from "shufflebook";
    const spark = SparkSession.builder().master("local[2]").create();
    await spark.range(${rows}).selectExpr("repeat('x', 999)").write.mode("overwrite").text("out/wide");
    await spark.stop();`;
  const megabytes = async () => (await page.evaluate(scratchBytes)) / 1e6;
  await lessonOn(page).run(1, writing(100_000));
  expect(await megabytes()).toBeGreaterThanOrEqual(100);
  await lessonOn(page).run(1, writing(10_000));
  await expect.poll(megabytes, { timeout: 30_000 }).toBeLessThan(50);
  expect(await megabytes()).toBeGreaterThanOrEqual(10);

  await page.reload();
  await lessonOn(page).run(1, writing(1));
  await expect.poll(megabytes, { timeout: 30_000 }).toBeLessThan(1);
});

test("in Chromium, when the site's storage fills up", async () => {
  const { page } = await openPage(LESSON);
  const origin = new URL(page.url()).origin;
  const browser = await page.context().newCDPSession(page);
  const { usage } = await browser.send("Storage.getUsageAndQuota", { origin });
  await browser.send("Storage.overrideQuotaForOrigin", { origin, quotaSize: usage + 3e6 });
  expectSameTour(await lessonOn(page).run(1, TOUR));
});

test("in Firefox", async () => {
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

  await runInEditor(page, "#cell-1 .cm-content", MANY_SESSIONS);
  await page.waitForSelector("#cell-1 .live-outputs ::-p-text(counted 90)");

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
