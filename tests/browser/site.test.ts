import { basename } from "node:path";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { expect, test } from "vitest";
import { findLessons, readLesson } from "../../lib/workbook/notebooks/lessons.js";
import { findRoot } from "../../lib/workbook/root.js";
import { isChart } from "../../lib/workbook/site/outputs.js";
import { expectDrawnCharts, newPage } from "./support/browser.js";

const root = findRoot();

test("the site reads from file://: every lesson is linked, draws its charts and fits a phone", async () => {
  await execa("npm", ["run", "site"], { cwd: root });
  const home = pathToFileURL(`${root}/site/`).href;
  const { page, outsideRequests } = await newPage(home);
  await page.setViewportSize({ width: 400, height: 800 });
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));

  for (const path of findLessons(root)) {
    await page.goto(`${home}index.html`);
    await page.locator(`main a[href="${basename(path, ".ipynb")}.html"]`).click();
    await page.locator(".cell").first().waitFor();
    const charts = (await readLesson(root, path)).cells.flatMap((cell) => cell.outputs ?? []).filter(isChart);
    if (charts.length > 0) await expectDrawnCharts(page, charts.length);
    expect(await page.evaluate(() => document.documentElement.scrollWidth), path).toBeLessThanOrEqual(400);
  }
  expect(errors).toEqual([]);
  expect(outsideRequests).toEqual([]);
});
