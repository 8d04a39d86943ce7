import { html, type Html } from "../../insight/display/html.js";
import { card, COLOURS, type LinkTo, notesHtml, type Tone } from "./card.js";
import { hasPassed, type Result, statusOf, summaryOf } from "./result.js";
import { freshMessage, MARKS } from "./text-report.js";
import type { Note } from "./wording.js";

/** Says what to do after a result. */
export type NextSteps = (result: Result) => Note[];

const MARK_TONES: Record<string, Tone> = { "✓": "passed", "○": "waiting" };

const toneOf = (state: keyof typeof MARKS): Tone => MARK_TONES[MARKS[state]] ?? "failed";
const mark = (state: keyof typeof MARKS): Html => html`<b style="color:${COLOURS[toneOf(state)]}">${MARKS[state]}</b>`;

function block(text: string | undefined): Html {
  return text ? html`<pre style="margin:2px 0 6px 20px;white-space:pre-wrap">${text}</pre>` : html``;
}

function detail(linkTo: LinkTo, result: Result, nextSteps: NextSteps): Html {
  const { exercise, checks, problem, printed, typeErrors } = result;
  const status = statusOf(result);
  return card(
    toneOf(status),
    html`${[
      html`<div style="margin-bottom:4px"><b>${exercise.name}</b>: ${status}</div>`,
      block(typeErrors),
      block(problem),
      checks.map(({ state, title }, index) => [
        html`<div>${mark(state)} ${title}</div>`,
        block(freshMessage(checks, index)),
      ]),
      printed &&
        html`<details>
          <summary>Your code printed</summary>
          ${block(printed)}
        </details>`,
      html`<div style="margin-top:4px">${notesHtml(linkTo, nextSteps(result))}</div>`,
    ]}`,
  );
}

function summaryLine(result: Result): Html {
  const { topic, name } = result.exercise;
  return html`${mark(statusOf(result))} ${topic}/<b>${name}</b>: ${summaryOf(result)}`;
}

/** One exercise in detail, or several as rows that unfold. */
export function reportHtml(linkTo: LinkTo, results: Result[], nextSteps: NextSteps): string {
  if (results.length === 1) return String(detail(linkTo, results[0], nextSteps));
  const passed = results.filter(hasPassed).length;
  const total = html`<div><b>${passed} of ${results.length} passed</b></div>`;
  const rows = results.map(
    (result) => html`<details><summary>${summaryLine(result)}</summary>${detail(linkTo, result, nextSteps)}</details>`,
  );
  return String(card(passed === results.length ? "passed" : "waiting", html`${total}${rows}`));
}

/** The results so far. These rows do not unfold, since the next result would fold them again. */
export function progressHtml(results: Result[], total: number): string {
  const bar = html`<progress value="${results.length}" max="${total}"></progress>`;
  const heading = html`<div>${bar} <b>${results.length} of ${total} graded</b></div>`;
  const rows = results.map((result) => html`<div>${summaryLine(result)}</div>`);
  return String(card("help", html`${heading}${rows}`));
}
