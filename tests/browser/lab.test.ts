import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { KERNEL } from "../../lib/workbook/kernel/spec.js";
import { readLesson } from "../../lib/workbook/notebooks/lessons.js";
import { findRoot, fromRoot } from "../../lib/workbook/root.js";
import { isChart } from "../../lib/workbook/site/outputs.js";
import { testFolder } from "../support/spark.js";
import { code, notebook, prose } from "../workbook/support/workbook.js";
import { expectDrawnCharts } from "./support/browser.js";
import { openCopy, sharedLab } from "./support/lab.js";

const LESSON = "notebooks/02-shuffle.ipynb";
const root = findRoot();

/** Runs the lesson, or only its cells up to the first that contains `last`. */
async function runAllCells(address, last?: string) {
  const lesson = await readLesson(root, LESSON);
  const end = last ? lesson.cells.findIndex(({ source }) => String(source).includes(last)) + 1 : undefined;
  const cells = lesson.cells
    .slice(0, end)
    .map((cell) => (cell.outputs ? { ...cell, outputs: [], execution_count: null } : cell));
  const { page, outsideRequests } = await openCopy(address, { ...lesson, cells });
  expect(await page.locator(".jp-OutputArea-output").count()).toBe(0);

  // It is the command behind Run > Run All Cells. Its promise settles when the last cell has.
  const executed = await page.evaluate(async () => {
    await window.jupyterapp.commands.execute("notebook:run-all-cells");
    const { cells } = window.jupyterapp.shell.currentWidget.model.toJSON();
    return cells.filter((cell) => cell.cell_type === "code" && cell.source.trim());
  });
  const outputs = executed.flatMap((cell) => cell.outputs);
  expect(outputs.filter((output) => output.name === "stderr" || output.output_type === "error")).toEqual([]);
  expect(executed.map((cell) => cell.execution_count)).toEqual(executed.map((_, index) => index + 1));

  expect(await page.locator(".jp-OutputArea-output", { hasText: /Exchange \w+/ }).count()).toBeGreaterThan(0);
  await expectDrawnCharts(page, outputs.filter(isChart).length);
  expect(outsideRequests).toEqual([]);
  return page;
}

const notebookOf = (...cells) => ({ ...JSON.parse(notebook(...cells)), metadata: { kernelspec: KERNEL } });

/** The tabs take the first 60 pixels of the 1,000, and a notebook leaves a margin above the cell that it scrolls to. */
async function expectAtTop(locator) {
  const top = async () => (await locator.boundingBox())?.y;
  await expect.poll(top, { timeout: 60_000 }).toSatisfy((y) => y > 50 && y < 400);
}

describe("the JupyterLab that npm start opens", () => {
  const address = sharedLab(root);

  test("npm start opens lesson 00 behind a token, and lesson 02 runs with a plan, charts and no error", async () => {
    expect(address().pathname).toBe("/lab/tree/notebooks/00-start-here.ipynb");
    expect((await fetch(new URL("/api/contents", address()))).status).toBe(403);
    await runAllCells(address());
  });

  test("a link opens a doc rendered, or a lesson, at its section, and an exercise in the editor", async () => {
    const filler = Array.from({ length: 40 }, (_, index) => `Paragraph ${index}.`).join("\n\n");
    const sections = [
      "[Down](#limits-1)",
      "## Limits",
      "## Why it's `slow`?",
      "| Term |\n| - |\n| **Hot key** |",
      "## Limits",
    ];
    const lesson = await readLesson(root, "notebooks/11-skew.ipynb");
    const cells = lesson.cells.toSpliced(5, 0, { ...prose("Found by its id."), id: "cell-1" });
    const links = [
      "[slow](doc.md#why-its-slow)",
      "[term](doc.md#hot-key)",
      "[native](doc.md#Why-it's-slow?)",
      "[top](doc.md#limits)",
      "[lesson](lesson.ipynb#when-it-backfires)",
      "[cell](lesson.ipynb#cell-id=cell-1)",
      "[exercise](../../exercises/02-shuffle/needless-repartition.ts)",
    ];
    const { page } = await openCopy(address(), notebookOf(prose(links.join("\n\n"))), {
      "doc.md": sections.map((section) => `${section}\n\n${filler}\n\n`).join(""),
      "lesson.ipynb": JSON.stringify({ ...lesson, cells }),
    });
    const follow = async (name) => {
      await page.getByRole("tab", { name: "copy.ipynb" }).click();
      await page.getByRole("link", { name, exact: true }).click();
    };
    const doc = page.locator(".jp-MarkdownViewer");

    // The first link opens the doc, and the others find it open.
    await follow("slow");
    await expectAtTop(doc.locator("h2", { hasText: "Why it's slow?" }));
    await follow("term");
    await expectAtTop(doc.getByText("Hot key"));
    await follow("native");
    await expectAtTop(doc.locator("h2", { hasText: "Why it's slow?" }));
    await follow("top");
    await expectAtTop(doc.locator("h2", { hasText: "Limits" }).first());
    await doc.getByRole("link", { name: "Down" }).click();
    await expectAtTop(doc.locator("h2", { hasText: "Limits" }).last());

    await follow("lesson");
    await expectAtTop(page.locator(".jp-Notebook h2", { hasText: "When it backfires" }));
    await follow("cell");
    await expectAtTop(page.locator(".jp-RenderedMarkdown p", { hasText: "Found by its id." }));
    await follow("exercise");
    await page.locator(".jp-FileEditor", { hasText: "export function" }).waitFor();
  });

  test("a cell's card and its errors know the notebook's folder, and an editor reloads a file that was reset", async () => {
    const cell = code(`
    import { showSolution, SparkSession } from "shufflebook";
    await showSolution("needless-repartition");
    await SparkSession.builder().master("local[1]").getOrCreate().read.csv("orders.csv").count();`);
    const files = { "orders.csv": "1\n", "mine.ts": "// my attempt" };
    const { page, folder } = await openCopy(address(), notebookOf(prose("[mine](mine.ts)"), cell), files);
    const tab = (name) => page.getByRole("tab", { name });
    const editor = (hasText) => page.locator(".jp-FileEditor", { hasText });

    await page.evaluate(() => void window.jupyterapp.commands.execute("notebook:run-all-cells"));
    await page
      .getByText(`Did you mean "${fromRoot(root, folder)}/orders.csv"?`)
      .first()
      .waitFor();
    await page.getByRole("link", { name: "exercises/02-shuffle/needless-repartition.ts" }).click();
    await editor("export function").waitFor();

    await tab("copy.ipynb").click();
    await page.getByRole("link", { name: "mine", exact: true }).click();
    await editor("my attempt").waitFor();
    await tab("copy.ipynb").click();
    writeFileSync(join(folder, "mine.ts"), "// the starter");
    await tab("mine.ts").click();
    await editor("the starter").waitFor();

    // Edits that are not saved are in no backup, so they stay.
    await editor("the starter").locator(".cm-content").fill("// not saved");
    await tab("copy.ipynb").click();
    writeFileSync(join(folder, "mine.ts"), "// reset again");
    const asked = page.waitForResponse(/contents\/.*mine\.ts/);
    await tab("mine.ts").click();
    await asked;
    await page.evaluate(() => window.jupyterapp.serviceManager.contents.get("package.json"));
    expect(await editor("not saved").count()).toBe(1);
  });
});

describe("in a JupyterLab with no Plotly renderer, under a base URL,", () => {
  const noExtensions = testFolder().root;
  const address = sharedLab(root, [`--LabApp.labextensions_path=${noExtensions}`, "--ServerApp.base_url=/some/where/"]);

  test("charts still draw", async () => {
    const page = await runAllCells(address(), "counting.show()");
    expect(await page.locator(".jp-RenderedHTML .js-plotly-plot").count()).toBeGreaterThan(0);
  });

  test("a chart in a notebook that is not trusted still reads as text", async () => {
    const lesson = await readLesson(root, LESSON);
    // Any change breaks the signature that npm start gave the lesson.
    const { page } = await openCopy(address(), {
      ...lesson,
      cells: lesson.cells.filter((cell) => cell.outputs?.some(isChart)),
    });
    await page.locator(".jp-RenderedHTML pre", { hasText: "█" }).first().waitFor({ state: "attached" });
    expect(await page.locator(".js-plotly-plot").count()).toBe(0);
  });
});
