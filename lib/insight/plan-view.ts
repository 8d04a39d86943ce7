import { html, type Html, type Output } from "./display/index.js";

const EXCHANGE_STYLE = "background-color:rgba(230,159,0,0.3)";
const FAINT = "opacity:0.75";

/** A deeply indented line gets at least this many characters to wrap in. The plan scrolls if the page has fewer. */
const NARROWEST_LINE = 34;

/** Expression ids and a scan's small print are what make a plan look harder than it is, so they fade. */
function details(text: string): Html[] {
  return text
    .split(/(#\d+L?|, \[plan_id=\d+\]| Batched: .*)/)
    .map((part, index) => (index % 2 === 0 ? html`${part}` : html`<span style="${FAINT}">${part}</span>`));
}

function lineHtml(line: string): Html {
  const [, branches, name, rest] = /^([\s:+-]*)(==.*==|'?\w*)(.*)$/s.exec(line) as string[];
  const operator = html`<b>${name}</b>${details(rest)}`;
  const marked = name.endsWith("Exchange") ? html`<span style="${EXCHANGE_STYLE}">${operator}</span>` : operator;
  // A long line wraps under its own operator, which keeps the shape of the tree.
  const indent = branches.length + 2;
  // On a phone the site squeezes the trunk, which is all of the branches but the last. The style gives the trunk's
  // length for that.
  const trunk = branches.slice(0, -3);
  const style = `--trunk:${trunk.length}ch;padding-left:${indent}ch;text-indent:-${indent}ch;min-width:${NARROWEST_LINE}ch`;
  return html`<div style="${style}"><span class="trunk">${trunk}</span>${branches.slice(-3)}${marked}</div>`;
}

/** A plan's text, with its operators in bold and its exchanges marked. */
export function planOutput(text: string): Output {
  const lines = text
    .trimEnd()
    .split("\n")
    .map((line) => lineHtml(line || " "));
  const style =
    "white-space:pre-wrap;word-break:normal;overflow-wrap:break-word;overflow:auto;margin:0 0 8px;background-color:transparent";
  return { text, html: String(html`<pre class="plan" tabindex="0" style="${style}">${lines}</pre>`) };
}
