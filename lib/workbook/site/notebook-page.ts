import { posix } from "node:path";
import { html, type Html, trustedHtml } from "../../insight/display/html.js";
import { readLesson } from "../notebooks/lessons.js";
import { type Cell, joined } from "../notebooks/notebook.js";
import { withAnswersFolded } from "./answers.js";
import type { Links } from "./links.js";
import { MarkdownPage } from "./markdown-page.js";
import { codeBlock } from "./markdown.js";
import { isChart, renderOutput } from "./outputs.js";
import type { Page } from "./page.js";
import { setupLink } from "./setup-page.js";

interface LessonMetadata {
  shufflebook?: Pick<Page, "part" | "summary">;
}

export async function notebookPage(root: string, path: string, links: Links): Promise<Page> {
  const { cells, metadata } = await readLesson(root, path);
  const markdown = new MarkdownPage();

  function renderCell({ cell_type, source, outputs = [] }: Cell): Html {
    const text = joined(source);
    if (cell_type === "markdown") return markdown.render(text);
    if (!text.trim()) return html``;
    // Every lesson imports the same few names, so the imports would only mislead a search.
    markdown.addToSearch("code", text.replace(/^import .*/gm, ""));
    const shown = outputs.map((output) => html`<div class="output" tabindex="0">${renderOutput(output)}</div>`);
    return html`<div class="cell">${codeBlock(text, cell_type === "code" ? "ts" : "")}${shown}</div>`;
  }

  const content = links.rewrite(path, html`${withAnswersFolded(cells).map(renderCell)}`);
  const note = html`<p class="aside">This page shows a finished run. To run and change the cells, ${setupLink(path, "set up the workbook", links)}.</p>`;
  const body = trustedHtml(String(content).replace("</h1>", () => `</h1>${note}`));

  const hasCharts = cells.some((cell) => cell.outputs?.some(isChart));
  const scripts = hasCharts ? ["chart-layout.js", "charts.js"] : [];
  const { title = posix.basename(path, ".ipynb"), sections, opening } = markdown;
  const { part, summary } = (metadata as LessonMetadata | undefined)?.shufflebook ?? {};
  return { path, title, body, sections, opening, part, summary, scripts };
}
