// The controls of a lesson's page. They are written with the page, so that nothing moves when lib/live/lesson/ takes
// them over. They show only in a browser that can run the cells.
import { cp } from "node:fs/promises";
import { join } from "node:path";
import { html, type Html } from "../../insight/display/html.js";
import type { Links } from "./links.js";
import { setupLink } from "./setup-page.js";

/** What goes under a lesson's title. `browserNote` says what the lesson cannot do in a browser. */
export function lessonControls(path: string, links: Links, browserNote: string | undefined): Html {
  const setUp = setupLink(path, "set up the workbook", links);
  return html`<p class="aside unless-live">This page shows a finished run. To run and change the cells, ${setUp}. <span data-live-notice hidden></span></p>
    <p class="aside if-live">The outputs are stored from a finished run. Click any code to change it, and Shift+Enter runs it here in your browser. For JupyterLab, ${setUp}.</p>
    ${browserNote ? html`<p class="lesson-warning if-live">${browserNote}</p>` : ""}
    <div class="lesson-bar if-live" data-lesson="${path}">
      <button type="button" class="run" data-waits disabled>Run all</button>
      <button type="button" class="stop" disabled>Stop</button>
      <span role="status"></span>
    </div>
    <div class="lesson-actions if-live"><button type="button" data-waits disabled>Download as a notebook</button></div>`;
}

/** A cell that can run. `id` is its id in the notebook, and `number` its place among such cells. */
export function liveCell(id: string, number: number, code: Html, outputs: Html[]): Html {
  const control = (name: string): Html =>
    html`<button type="button" class="${name.toLowerCase()}" aria-label="${name}, cell ${number}" data-waits disabled>${name}</button>`;
  const bar = html`<span class="cell-number">[${number}]</span>${control("Run")}${control("Edit")}<span class="cell-state"></span>`;
  const stored = outputs.length > 0 ? html`<div class="stored-outputs">${outputs}</div>` : "";
  return html`<div class="cell" id="cell-${number}" data-cell="${id}">${code}<div class="cell-bar if-live">${bar}</div>${stored}</div>`;
}

/** A cell that a browser cannot run, with the reason. No later cell may need its variables. */
export function storedCell(reason: string, code: Html, outputs: Html[]): Html {
  return html`<div class="cell">${code}<div class="cell-bar if-live"><span class="cell-state">${reason}</span></div>${outputs}</div>`;
}

/** Copies the lessons' own files, from which a page makes the notebook that a reader downloads. */
export async function writeNotebooks(root: string, paths: string[], folder: string): Promise<void> {
  for (const path of paths) await cp(join(root, path), join(folder, path), { dereference: true });
}
