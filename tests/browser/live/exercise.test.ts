// An exercise's page, used as a learner would use it.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import { expect, test } from "vitest";
import { findRoot } from "../../../lib/workbook/root.js";
import { PHONE } from "../support/browser.js";
import { exerciseOn, zipOf } from "../support/exercise-page.js";
import { lessonOn } from "../support/lesson-page.js";
import { addressOf, openPage } from "../support/live-site.js";

const AXE = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");
const PAGE = "exercises/needless-repartition.html";
const FILE = "exercises/02-shuffle/needless-repartition.ts";
const STARTER_FILE = readFileSync(join(findRoot(), FILE.replace("exercises", "starters")), "utf8");
const STARTER = STARTER_FILE.slice(STARTER_FILE.indexOf("import {"));
const solved = (starter: string) => starter.replace(/ +\.repartition.*\n/, "");
const withLine = (line: string) => STARTER.replace("  return tickets", `  ${line}\n  return tickets`);

test("an answer is graded, stopped and reset, in its page and from a lesson", async () => {
  const { page, outsideRequests, errors } = await openPage(PAGE);
  const exercise = exerciseOn(page);
  expect(await exercise.code()).toBe(STARTER);
  expect(await page.getByText("Next:").textContent()).toBe("Next: Three shuffles into one · All exercises");

  expect(await exercise.grade("export const = 1;")).toContain(`does not runSyntax error in ${FILE}, line 1`);
  const trap = await exercise.grade(solved(withLine('tickets.filter(F.col("a") && F.col("b"));')));
  expect(trap).toContain(`does not runMistake in ${FILE}, line 4`);
  const thrown = await exercise.grade(
    withLine('console.log("<i>%d</i>", 1);\n  const n: number = "<b>";\n  JSON.parse(n + "");'),
  );
  expect(thrown).toContain(`wrong answerType error in ${FILE}, line 5`);
  expect(thrown).toContain(`is not valid JSON\n(${FILE}, line 6)○ stays within the budget`);
  expect(thrown).toMatch(/Your code printed\s*<i>1<\/i>/);

  // An endless loop ends at Stop, or else at the time limit.
  await page.clock.install();
  await exercise.type("for (;;);");
  await exercise.press("Grade");
  await expect
    .poll(() => page.workers().some((worker) => worker.url().includes("grading")), { timeout: 60_000 })
    .toBe(true);
  await exercise.press("Stop");
  expect(await exercise.finished()).toBe("Grading was stopped.");
  await exercise.press("Grade");
  const afterAMinute = () => page.clock.fastForward(60_000).then(() => exercise.report.textContent());
  await expect.poll(afterAMinute, { timeout: 60_000, interval: 1000 }).toContain("was still running after 60 s");

  expect(await exercise.grade(solved(STARTER))).toMatch(/passed✓ gives the right answer✓ stays within the budget/);
  expect(await page.locator(".badge").textContent()).toBe("✓ passed");
  await exercise.press("Show hint 1 of 2");
  expect(await page.locator("[data-hint]:visible").allInnerTexts()).toEqual([expect.stringContaining("partial_count")]);
  await page.goto(addressOf("index.html"));
  const card = page.locator(".cards a[href='02-shuffle.html'] .progress:not(:empty)");
  expect(await card.textContent()).toBe("1 of 4 exercises passed");

  await page.goto(addressOf("21-build-it-yourself.html"));
  const lesson = lessonOn(page);
  const ask = (call: string) => lesson.run(1, `import * as book from "shufflebook";\nawait book.${call};`);
  expect(await ask('grade("needless-repartition")')).toContain("needless-repartition: passed");
  expect(await lesson.cell(1).getByRole("link", { name: FILE }).getAttribute("href")).toBe(addressOf(PAGE));
  expect(await ask('hint("needless-repartition")')).toMatch(/hint 2 of 2[^]*delete something/);
  expect(await ask('hint("needless-repartitio")')).toContain('Did you mean "needless-repartition"?');
  expect(await ask('showSolution("needless-repartition")')).toContain("export function distanceFromCurb");
  expect(await ask('resetExercise("needless-repartition")')).toContain("Your version is kept as a backup");

  await page.goto(addressOf(PAGE));
  expect(await exercise.code()).toBe(STARTER);
  expect(await page.locator("[data-hint]:visible").count()).toBe(0);
  await page.getByText("Before a reset").click();
  await exercise.press("Restore it");
  expect(await exercise.code()).toBe(solved(STARTER));
  expect([...outsideRequests, ...errors]).toEqual([]);
});

test("on a phone, work exports as files of a clone, and an import loses none of it", async () => {
  const { page, errors } = await openPage(PAGE, { ...PHONE, colorScheme: "dark" });
  const exercise = exerciseOn(page);
  expect(await exercise.import({ "needless-repartition.ts": solved(STARTER_FILE).replaceAll("\n", "\r\n") })).toBe(
    "Imported 1 answer.",
  );
  expect(await exercise.code()).toBe(solved(STARTER));
  const [download] = await Promise.all([page.waitForEvent("download"), exercise.press("Export")]);
  const zip = readFileSync(await download.path());
  expect(Object.entries(unzipSync(zip)).map(([path, bytes]) => [path, strFromU8(bytes)])).toEqual([
    [FILE, solved(STARTER_FILE)],
  ]);

  const clone = zipOf({ [`clone/${FILE}`]: STARTER_FILE, [FILE.replace("exercises", "clone/solutions")]: "// No." });
  expect(await exercise.import({ "clone.zip": clone })).toMatch(/^Imported 0 answers. 1 file had only the starter/);
  const badFiles = {
    "a.zip": "not a zip",
    "b.zip": zipOf({ a: "" }),
    "<b>.ts": "",
    "capstone.ts": new Uint8Array([255]),
    "read-once.ts": " ".repeat(300_000),
  };
  expect(await exercise.import(badFiles)).toMatch(
    /a.zip is damaged.*b.zip has no file.*<b>.ts is neither.*capstone.ts is not text.*read-once.ts is too large/,
  );
  await exercise.import({ "other.zip": zipOf({ [`clone/${FILE}`]: "// Other." }) });
  expect(await exercise.import({ "work.zip": zip })).toContain("kept as a backup");
  expect(await exercise.code()).toBe(solved(STARTER));
  expect(await page.locator(".backups pre").allTextContents()).toContain("// Other.");

  await page.evaluate(AXE);
  const { violations } = await page.evaluate(() => window.axe.run());
  expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE.viewport.width);
  await page.goto(addressOf("exercises.html"));
  expect(await page.locator(`[data-status-of="${FILE}"] .badge`).textContent()).toBe("started");
  expect(errors).toEqual([]);
});
