import { posix } from "node:path";
import { html, type Html, trustedHtml } from "../../insight/display/html.js";
import { readLesson } from "../notebooks/lessons.js";
import { type Cell, cellIdOf, joined } from "../notebooks/notebook.js";
import { withAnswersFolded } from "./answers.js";
import { CHART_SCRIPTS } from "./chart.js";
import type { Links } from "./links.js";
import { lessonControls, liveCell, storedCell } from "./live-lesson.js";
import { MarkdownPage } from "./markdown-page.js";
import { codeBlock } from "./markdown.js";
import { isChart, renderOutput } from "./outputs.js";
import type { Page } from "./page.js";

interface LessonMetadata {
  shufflebook?: Pick<Page, "part" | "summary"> & {
    /** What the lesson cannot do in a browser. On a cell, it says why that cell does not run there. */
    browserNote?: string;
  };
}

export async function notebookPage(root: string, path: string, links: Links): Promise<Page> {
  const { cells, metadata } = await readLesson(root, path);
  const markdown = new MarkdownPage();

  const { part, summary, browserNote } = (metadata as LessonMetadata | undefined)?.shufflebook ?? {};
  let liveCells = 0;

  function renderCell(cell: Cell): Html {
    const { cell_type, source, outputs = [] } = cell;
    const text = joined(source);
    if (cell_type === "markdown") return markdown.render(text);
    if (!text.trim()) return html``;
    // Every lesson imports the same few names, so the imports would only mislead a search.
    markdown.addToSearch("code", text.replace(/^import .*/gm, ""));
    const shown = outputs.map((output) => html`<div class="output" tabindex="0">${renderOutput(output)}</div>`);
    if (cell_type !== "code") return html`<div class="cell">${codeBlock(text, "")}</div>`;
    const whyNotLive = (cell.metadata as LessonMetadata | undefined)?.shufflebook?.browserNote;
    if (whyNotLive) return storedCell(whyNotLive, codeBlock(text, "ts"), shown);
    liveCells++;
    return liveCell(cellIdOf(cell, cells.indexOf(cell)), liveCells, codeBlock(text, "ts"), shown);
  }

  const content = links.rewrite(path, html`${withAnswersFolded(cells).map(renderCell)}`);
  const controls = lessonControls(path, links, browserNote);
  // The controls go under the title, or at the top of a lesson that has none.
  const body = trustedHtml(String(content).replace(/^(?:[^]*?<\/h1>)?/, (top) => `${top}${controls}`));

  const hasCharts = cells.some((cell) => cell.outputs?.some(isChart));
  const scripts = hasCharts ? CHART_SCRIPTS : [];
  const { title = posix.basename(path, ".ipynb"), sections, opening } = markdown;
  return { path, title, body, sections, opening, part, summary, scripts, styleSheets: ["lesson.css"], live: "lesson" };
}
