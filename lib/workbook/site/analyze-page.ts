import { existsSync } from "node:fs";
import { join } from "node:path";
import { html } from "../../insight/display/html.js";
import type { Links } from "./links.js";
import type { Page } from "./page.js";

export const ANALYZE = "?analyze";
const ABOUT_LOGS = "docs/event-logs.md";

const TITLE = "Analyze a log";
const OPENING =
  "Why was last night's job slow? Give this page the event log of a real Spark run, and it says where the time went and what to change.";

/** The page for lib/live/analyze/, which finds its controls by their ids. */
export function analyzePage(root: string, links: Links): Page {
  const whereToFind = existsSync(join(root, ABOUT_LOGS))
    ? html` <a href="${links.href(ANALYZE, ABOUT_LOGS)}">Where to find a log</a>.`
    : "";
  const body = html`<h1>${TITLE}</h1>
    <p>${OPENING} Give it a good night's log too, and it says what changed.${whereToFind}</p>
    <p><strong>Nothing leaves your machine.</strong> The log is read by this page, in your browser. It is not uploaded, and not kept.</p>
    <p class="aside" data-live-notice hidden></p>
    <p class="aside">In a terminal, <code>npx shufflebook analyze LOG</code> gives the same report.</p>
    <div class="analyze">
      <div id="drop-zone">
        <p>Drop one or two logs here: files, compressed or not, or rolling folders.</p>
        <div class="actions">
          <button type="button" id="choose-files">Choose files</button>
          <button type="button" id="choose-folder">Choose a folder</button>
          <button type="button" id="try-example">Try two recorded nights</button>
        </div>
        <input type="file" id="files" multiple hidden />
        <input type="file" id="folder" webkitdirectory hidden />
      </div>
      <details id="plan-form">
        <summary>Or paste a plan</summary>
        <label for="plan">What <code>explain()</code> printed, simple or formatted. A plan has no times, so it gives fewer findings.</label>
        <textarea id="plan" rows="8" spellcheck="false" wrap="off"></textarea>
        <div class="actions"><button type="button" id="analyze-plan">Analyze the plan</button></div>
      </details>
      <div id="choices" hidden>
        <label for="log">Report on</label>
        <select id="log"></select>
        <label for="good-night">Compared with</label>
        <select id="good-night"></select>
      </div>
      <div class="actions">
        <p id="status" role="status"></p>
        <button type="button" id="stop" hidden>Stop</button>
        <a id="save-page" download="report.html" hidden>Save as a page</a>
        <a id="save-json" download="report.json" hidden>Save as JSON</a>
      </div>
      <p id="problem" role="alert"></p>
      <div id="report"></div>
    </div>`;
  const sections = [{ id: "", heading: TITLE, text: OPENING }];
  return {
    path: ANALYZE,
    title: TITLE,
    body,
    opening: OPENING,
    sections,
    live: "analyze",
    styleSheets: ["analyze.css"],
  };
}
