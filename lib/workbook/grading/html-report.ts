import { html, type Html, PALETTE } from "../../insight/display/index.js";
import { hasPassed, type Result, statusOf, summaryOf } from "./result.js";
import { advice, freshMessage, MARKS } from "./text-report.js";

const [, ORANGE, GREEN, VERMILION] = PALETTE;
const MARK_COLOURS: Record<string, string> = { "✓": GREEN, "○": ORANGE };

const colourOf = (state: keyof typeof MARKS): string => MARK_COLOURS[MARKS[state]] ?? VERMILION;
const mark = (state: keyof typeof MARKS): Html => html`<b style="color:${colourOf(state)}">${MARKS[state]}</b>`;

function block(text: string | undefined): Html {
  return text ? html`<pre style="margin:2px 0 6px 20px;white-space:pre-wrap">${text}</pre>` : html``;
}

// Text keeps the page's own colour, and the tint is see-through, so the card suits light and dark themes.
function card(colour: string, content: Html): Html {
  const style = `border-left:4px solid ${colour};background-color:rgba(128,128,128,0.08);padding:8px 14px;line-height:1.6`;
  return html`<div style="${style}">${content}</div>`;
}

function detail(result: Result): Html {
  const { exercise, checks, problem, printed, typeErrors } = result;
  const status = statusOf(result);
  return card(
    colourOf(status),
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
      html`<div style="margin-top:4px;opacity:0.8">${advice(result)}</div>`,
    ]}`,
  );
}

function row(result: Result): Html {
  const { topic, name } = result.exercise;
  const line = html`${mark(statusOf(result))} ${topic}/<b>${name}</b>: ${summaryOf(result)}`;
  return html`<details>
    <summary>${line}</summary>
    ${detail(result)}
  </details>`;
}

/** One exercise in detail, or several as rows that unfold. */
export function reportHtml(results: Result[]): string {
  if (results.length === 1) return String(detail(results[0]));
  const passed = results.filter(hasPassed).length;
  const total = html`<div><b>${passed} of ${results.length} passed</b></div>`;
  return String(card(passed === results.length ? GREEN : ORANGE, html`${total}${results.map(row)}`));
}
