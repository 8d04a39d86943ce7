// The playground's page. lib/live/playground/ finds its parts by their ids. Where code cannot run, it shows the examples.
import { html, type Html } from "../../insight/display/html.js";
import { COURSE_VIEWS } from "../playground/course-views.js";
import { EXAMPLES, FIRST_DRAFTS, ROWS_SHOWN } from "../playground/examples.js";
import type { Links } from "./links.js";
import { codeBlock } from "./markdown.js";
import type { Page } from "./page.js";
import { setupLink } from "./setup-page.js";

export const PLAYGROUND = "playground";

const OPENING =
  "Try SQL or TypeScript on the tickets, or on a file of your own, and see the plan, the job and the advice.";

const TABS = { result: "Result", plan: "Plan", job: "Job", advice: "Advice" };

const CODE_PANE = html`<div class="playground-choices">
    <div role="radiogroup" aria-label="Language">
      <label><input type="radio" name="language" id="in-sql" autocomplete="off" checked /> SQL</label>
      <label><input type="radio" name="language" id="in-typescript" autocomplete="off" /> TypeScript</label>
    </div>
    <select id="sheets" aria-label="Draft or example"><option>My draft</option></select>
    <button type="button" id="reset" hidden>Reset</button>
    <button type="button" id="share">Share</button>
  </div>
  <div id="sharing" hidden>
    <input id="link" aria-label="Link to this code" readonly />
    <span id="link-note" aria-live="polite"></span>
  </div>
  <p id="link-problem" class="lesson-warning" role="alert" hidden></p>
  <p id="shared-notice" class="lesson-warning" role="alert" hidden>
    <strong>This is someone else's code, from a link.</strong> It runs only if you run it, so read it first.
    <span class="for-typescript">TypeScript can read the files that you add and your saved work, and can send them elsewhere.</span>
    Your own draft is kept. <button type="button" id="to-draft">Back to my draft</button>
  </p>
  <div class="cell" id="editor">${codeBlock(FIRST_DRAFTS.sql, "sql")}</div>
  <p class="aside">
    Shift+Enter runs.
    <span class="for-sql">A query shows its first ${ROWS_SHOWN} rows, so its plan may end in a limit.</span>
    <span class="for-typescript"><code>spark</code>, <code>F</code> and <code>Window</code> are ready to use.</span>
  </p>
  <div class="lesson-bar" id="run-bar">
    <button type="button" class="run">Run</button>
    <button type="button" class="stop" disabled>Stop</button>
    <span role="status"></span>
  </div>`;

function results(): Html {
  const tabs = Object.entries(TABS).map(
    ([id, name], index) =>
      html`<button type="button" role="tab" id="${id}-tab" aria-controls="${id}-panel" aria-selected="${String(index === 0)}" tabindex="${index === 0 ? 0 : -1}">${name}</button>`,
  );
  const panels = Object.keys(TABS).map(
    (id, index) =>
      html`<div role="tabpanel" id="${id}-panel" aria-labelledby="${id}-tab" ${index === 0 ? "" : "hidden"}></div>`,
  );
  return html`<div class="cell" id="results" data-tab="result" hidden>
    <div class="playground-tabs">
      <div role="tablist" aria-label="What the run gave">${tabs}</div>
      <select id="jobs" aria-label="The job to look at" hidden></select>
    </div>
    ${panels}
  </div>`;
}

const OWN_FILES = html`<p class="aside">Settings, views and tables last from run to run. <button type="button" id="restart">Start a new session</button></p>
  <h2 id="your-files">Your files</h2>
  <div class="playground-drop">
    <label for="picker">Drop CSV, JSON, Parquet, Avro or text files on this page, or choose them. Each becomes a view until you leave. They are read in your browser, and are not uploaded.</label>
    <input type="file" id="picker" multiple />
  </div>
  <div id="refused-files" role="alert"></div>
  <ul class="playground-views" id="files"></ul>`;

function courseViews(): Html {
  const items = COURSE_VIEWS.map(
    ({ name, about, columns }) => html`<li><code>${name}</code> ${about}<p>${columns.join(", ")}</p></li>`,
  );
  return html`<h2 id="views">The course's views</h2>
    <p class="aside">Their data is generated in your browser when code first names them, and is kept for your next visit.</p>
    <ul class="playground-views">${items}</ul>`;
}

export function playgroundPage(links: Links): Page {
  const examples = EXAMPLES.map(({ title, code, language }) => html`<h2>${title}</h2>${codeBlock(code, language)}`);
  const body = html`<h1>Playground</h1>
    <p>${OPENING}</p>
    <div class="unless-live">
      <p class="aside"><span data-live-notice hidden></span><noscript>The playground needs JavaScript.</noscript> To run code on your machine, ${setupLink(PLAYGROUND, "set up the workbook", links)}. These are the playground's examples.</p>
      ${examples}
    </div>
    <fieldset class="if-live" id="playground" data-language="sql" aria-label="Playground" disabled>
      ${CODE_PANE}${results()}${OWN_FILES}
    </fieldset>
    ${courseViews()}`;
  return {
    path: PLAYGROUND,
    title: "Playground",
    body,
    opening: OPENING,
    sections: [{ id: "", heading: "Playground", text: OPENING }],
    styleSheets: ["lesson.css", "playground.css"],
    live: "playground",
  };
}
