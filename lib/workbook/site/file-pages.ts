import { readdir, readFile, stat } from "node:fs/promises";
import { join, posix } from "node:path";
import { html, type Html } from "../../insight/display/html.js";
import { readLesson } from "../notebooks/lessons.js";
import { type Cell, joined } from "../notebooks/notebook.js";
import type { Links } from "./links.js";
import { codeBlock, MarkdownPage } from "./markdown.js";
import { isChart, renderOutput } from "./outputs.js";
import type { Page } from "./page.js";

const MAX_SOURCE_BYTES = 300_000;

export async function notebookPage(root: string, path: string, links: Links): Promise<Page> {
  const { cells, metadata } = await readLesson(root, path);
  const markdown = new MarkdownPage();

  function renderCell({ cell_type, source, outputs = [] }: Cell): Html {
    if (cell_type === "markdown") return links.rewrite(path, markdown.render(joined(source)));
    if (!joined(source).trim()) return html``;
    const shown = outputs.map((output) => html`<div class="output" tabindex="0">${renderOutput(output)}</div>`);
    return html`<div class="cell">${codeBlock(joined(source), cell_type === "code" ? "ts" : "")}${shown}</div>`;
  }

  const body = html`${cells.map(renderCell)}`;
  const hasCharts = cells.some((cell) => cell.outputs?.some(isChart));
  const { title = posix.basename(path, ".ipynb"), sections, opening } = markdown;
  const { part, summary } =
    (metadata as { shufflebook?: Pick<Page, "part" | "summary"> } | undefined)?.shufflebook ?? {};
  return { path, title, body, sections, opening, part, summary, scripts: hasCharts ? ["plotly.js", "charts.js"] : [] };
}

/** The page for a file or folder that another page links to. */
export async function filePage(root: string, path: string, links: Links): Promise<Page> {
  if (path.endsWith(".ipynb")) return notebookPage(root, path, links);
  const file = join(root, path);
  const titled = (content: Html): Page => ({
    path,
    title: path,
    body: html`<h1 class="path">${path}</h1>
      ${content}`,
  });

  const stats = await stat(file);
  if (stats.isDirectory()) {
    // Hidden files and a learner's backups are not part of the workbook.
    const names = (await readdir(file)).filter((name) => !/^[._]|\.bak$|^node_modules$/.test(name)).sort();
    const items = names.map((name) => html`<li><a href="${links.href(path, `${path}/${name}`)}">${name}</a></li>`);
    return titled(
      html`<ul>
        ${items}
      </ul>`,
    );
  }

  const text = stats.size > MAX_SOURCE_BYTES ? undefined : await readFile(file, "utf8");
  if (text === undefined || text.includes("\0")) {
    return titled(html`<p>This file is too large to show, or is not text. Open it in your copy of the workbook.</p>`);
  }
  if (!path.endsWith(".md")) return titled(codeBlock(text, posix.extname(path).slice(1)));

  const markdown = new MarkdownPage();
  const body = links.rewrite(path, markdown.render(text));
  return { path, title: markdown.title ?? path, body, sections: markdown.sections, opening: markdown.opening };
}
