// Every view, in JupyterLab and on the site, in both themes. With SCREENSHOTS set to a folder, a picture of each is left there.
import { cpSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { executeNotebook } from "../../lib/workbook/notebooks/execute.js";
import { findLessons, readLesson } from "../../lib/workbook/notebooks/lessons.js";
import { joined } from "../../lib/workbook/notebooks/notebook.js";
import { findRoot, fromRoot } from "../../lib/workbook/root.js";
import { renderSite } from "../../lib/workbook/site/build.js";
import { isChart } from "../../lib/workbook/site/outputs.js";
import { notebook as notebookOf, prose, scratchWorkbook } from "../workbook/support/workbook.js";
import { drawSiteCharts, expectDrawnCharts, newPage, PHONE } from "./support/browser.js";
import { GALLERY } from "./support/gallery.js";
import { openCopy, sharedLab } from "./support/lab.js";
import { chartProblems, drawingProblems, planProblems } from "./support/legibility.js";

const root = findRoot();
const names = Object.keys(GALLERY);
const codeCell = (source) => ({ cell_type: "code", metadata: {}, source, outputs: [], execution_count: null });
const labAddress = sharedLab(root);
let notebook;
let folder;

beforeAll(async () => {
  mkdirSync(join(root, "out"), { recursive: true });
  folder = mkdtempSync(join(root, "out", "views-"));
  const title = { cell_type: "markdown", metadata: {}, source: "# 00 · Views\n\nAll of them." };
  const cells = Object.values(GALLERY).map((code) =>
    codeCell(code.replaceAll("OUT", JSON.stringify(fromRoot(root, folder)))),
  );
  notebook = await executeNotebook({ cells: [title, ...cells], metadata: {} }, { root, path: "views" });
});
afterAll(() => rmSync(folder, { recursive: true }));

/** Each cell after the first shows something, every drawing decodes, and no name from the data has become markup. */
async function expectViews(page, outputs, label) {
  const stored = notebook.cells.flatMap((cell) => cell.outputs ?? []);
  await expectDrawnCharts(page, stored.filter(isChart).length);
  let drawings = 0;
  for (const [index, name] of names.slice(1).entries()) {
    const output = outputs(index + 1);
    await output.scrollIntoViewIfNeeded();
    for (const image of await output.locator("img:not(.plot-img)").all()) {
      expect(await image.getAttribute("src"), name).toMatch(/^data:image\/svg\+xml/);
      await expect
        .poll(() => image.evaluate((element) => element.naturalWidth), { message: name })
        .toBeGreaterThan(100);
      drawings++;
    }
    expect((await output.boundingBox()).height, name).toBeGreaterThan(40);
    expect(await output.locator(".output, .jp-OutputArea-output").count(), name).toBeGreaterThan(0);
    expect(await output.locator("b:text-is('hot'), b:text-is('few'), i:text-is('merge')").count(), name).toBe(0);
    if (process.env.SCREENSHOTS)
      await output.screenshot({
        path: join(process.env.SCREENSHOTS, `${label} ${String(index).padStart(2, "0")} ${name}.png`),
      });
  }
  expect(drawings).toBe(JSON.stringify(stored).split('<img src=\\"data:').length - 1);
  expect(drawings).toBeGreaterThanOrEqual(9);
}

/** The advisor's link opens a lesson that was not open, at the section that it names. */
async function expectAdviceToLeadToItsSection(page) {
  const link = page.locator(".jp-OutputArea-output a", { hasText: "›" }).first();
  const [name, section] = (await link.textContent()).split(" › ");
  // The copy of the gallery is in a folder of out/, so its links lead to out/notebooks/.
  const lessons = join(root, "out", "notebooks");
  cpSync(join(root, "notebooks", `${name}.ipynb`), join(lessons, `${name}.ipynb`));
  onTestFinished(() => rmSync(lessons, { recursive: true }));

  await page.setViewportSize({ width: 1400, height: 800 });
  await link.click();
  const heading = page.getByRole("heading", { name: section });
  const isInView = () =>
    heading.evaluate((element) => {
      const { top, bottom } = element.getBoundingClientRect();
      return top > 0 && bottom < innerHeight;
    });
  await expect.poll(isInView, { timeout: 60_000 }).toBe(true);
}

/** Each lesson with only its headings, which is all that the advisor's links need. */
async function lessonOutlines() {
  const outlines = {};
  for (const path of findLessons(root)) {
    const { cells } = await readLesson(root, path);
    const headings = cells.flatMap(({ source }) => joined(source).match(/^##+ .*/gm) ?? []);
    outlines[path] = notebookOf(...headings.map(prose));
  }
  return outlines;
}

test("every view draws in a notebook that is not trusted, in both themes, and advice links to a section", async () => {
  const { page, outsideRequests } = await openCopy(labAddress(), notebook);
  await page.setViewportSize({ width: 1400, height: 2000 });
  expect(await page.evaluate(() => [...window.jupyterapp.shell.currentWidget.model.cells].at(-1).trusted)).toBe(false);
  for (const theme of ["JupyterLab Dark", "JupyterLab Light"]) {
    await page.evaluate((theme) => window.jupyterapp.commands.execute("apputils:change-theme", { theme }), theme);
    await page.locator(`body[data-jp-theme-name="${theme}"]`).waitFor({ state: "attached" });
    await page.locator("#jupyterlab-splash").waitFor({ state: "detached" });
    await expectViews(page, (cell) => page.locator(".jp-CodeCell").nth(cell).locator(".jp-OutputArea"), theme);
  }
  await expectAdviceToLeadToItsSection(page);
  expect(outsideRequests).toEqual([]);
});

test("every view draws on the site, on a desktop in the light and legibly on a phone in the dark", async () => {
  const workbook = scratchWorkbook({
    ...(await lessonOutlines()),
    "notebooks/00-views.ipynb": JSON.stringify(notebook),
  });
  await renderSite(workbook.root, `${workbook.root}/site`);
  const home = pathToFileURL(`${workbook.root}/site/index.html`);
  for (const device of [{ colorScheme: "light" }, { ...PHONE, colorScheme: "dark" }]) {
    const { page, outsideRequests } = await newPage(new URL(".", home).href, device);
    await page.goto(new URL("00-views.html", home).href);
    await drawSiteCharts(page);
    await expectViews(page, (cell) => page.locator(".cell").nth(cell), `site ${device.colorScheme}`);
    for (const check of [chartProblems, drawingProblems, planProblems]) expect(await page.evaluate(check)).toEqual([]);
    expect(outsideRequests).toEqual([]);
  }
});

test("a long job shows its progress, the stop button cancels it, and the next cell works", async () => {
  const cells = [
    `import { SparkSession } from "shufflebook";
    const spark = SparkSession.builder().master("local[2]").getOrCreate();`,
    `await spark.range(0, 1e11, 1, 2000).filter("id % 7 = 9").count();`,
    `console.log(spark.lastJob().status, await spark.range(7).count());`,
  ];
  const { page } = await openCopy(labAddress(), { ...notebook, cells: cells.map(codeCell) });
  const command = (name) => page.evaluate((name) => void window.jupyterapp.commands.execute(name), name);
  for (let cell = 0; cell < 2; cell++) await command("notebook:run-cell-and-select-next");
  const bar = page.locator(".jp-OutputArea-output", { hasText: /Stage 0 +\(\d+ \+ \d\) \/ \d+ tasks/ });
  const first = await bar.textContent();
  await expect.poll(() => bar.textContent(), { timeout: 60_000 }).not.toBe(first);
  if (process.env.SCREENSHOTS)
    await page
      .locator(".jp-CodeCell")
      .nth(1)
      .screenshot({ path: join(process.env.SCREENSHOTS, "progress.png") });
  await command("notebook:interrupt-kernel");
  await bar.waitFor({ state: "detached" });
  await page.getByText("TypeScript | Idle").waitFor();
  // tslab aborts a cell that arrives just after an error.
  await page.waitForTimeout(1000);
  await command("notebook:run-cell");
  await page.locator(".jp-OutputArea-output", { hasText: "failed 7" }).waitFor();
});
