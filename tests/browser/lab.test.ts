import { expect, test } from "vitest";
import { readLesson } from "../../lib/workbook/notebooks/lessons.js";
import { findRoot } from "../../lib/workbook/root.js";
import { isChart } from "../../lib/workbook/site/outputs.js";
import { scratchFolder } from "../workbook/support/workbook.js";
import { expectDrawnCharts } from "./support/browser.js";
import { npmStart, openCopy } from "./support/lab.js";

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

test("npm start opens lesson 00 behind a token, and lesson 02 runs with a plan, charts and no error", async () => {
  const address = await npmStart(root);
  expect(address.pathname).toBe("/lab/tree/notebooks/00-start-here.ipynb");
  expect((await fetch(new URL("/api/contents", address))).status).toBe(403);
  await runAllCells(address);
});

test("charts also draw in a JupyterLab with no Plotly renderer, under a base URL", async () => {
  const flags = [`--LabApp.labextensions_path=${scratchFolder().root}`, "--ServerApp.base_url=/some/where/"];
  const page = await runAllCells(await npmStart(root, flags), "lastJob().show()");
  expect(await page.locator(".jp-RenderedHTML .js-plotly-plot").count()).toBeGreaterThan(0);
});

test("with no renderer and no trust, a chart still reads as text", async () => {
  const address = await npmStart(root, [`--LabApp.labextensions_path=${scratchFolder().root}`]);
  const lesson = await readLesson(root, LESSON);
  // Any change breaks the signature that npm start gave the lesson.
  const { page } = await openCopy(address, {
    ...lesson,
    cells: lesson.cells.filter((cell) => cell.outputs?.some(isChart)),
  });
  await page.locator(".jp-RenderedHTML pre", { hasText: "█" }).first().waitFor({ state: "attached" });
  expect(await page.locator(".js-plotly-plot").count()).toBe(0);
});
