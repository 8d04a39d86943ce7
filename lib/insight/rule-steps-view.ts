// Shows the text of explain("rules") in a notebook. Each section has a heading, some sentences, and a plan whose lines
// start with a margin of two characters, which is "> " for a step that the rule changed.
import { html, type Html, type Output } from "./display/index.js";

const CHANGED = "background-color:rgba(86,180,233,0.3)";
const FAINT = "opacity:0.75";
const BLOCK =
  "white-space:pre-wrap;word-break:normal;overflow-wrap:break-word;overflow:auto;margin:0 0 8px;background-color:transparent";

/** In characters. A deep line gets at least this width to wrap in, and the plan scrolls if the page has less. */
const NARROWEST_LINE = 34;

function planLine(line: string): Html {
  const [, branches, name, rest] = /^([>\s:+-]*)(\w*)(.*)$/s.exec(line) as string[];
  // A long line wraps under its own operator, which keeps the shape of the tree.
  const indent = branches.length + 2;
  const layout = `padding-left:${indent}ch;text-indent:-${indent}ch;min-width:${NARROWEST_LINE}ch`;
  const style = line.startsWith(">") ? `${layout};${CHANGED}` : layout;
  return html`<div style="${style}">${branches}<b>${name}</b>${rest}</div>`;
}

function lineHtml(line: string, isPhysical: boolean): Html {
  if (line.startsWith("== ")) return html`<div><b>${line}</b></div>`;
  if (isPhysical || /^[> ] /.test(line)) return planLine(line);
  if (/^(Source|In Spark): /.test(line)) return html`<div style="${FAINT}">${line}</div>`;
  if (line.startsWith("Removed: ")) return html`<div style="${CHANGED}">${line}</div>`;
  return html`<div>${line || " "}</div>`;
}

export function ruleStepsOutput(text: string): Output {
  const lines = text.trimEnd().split("\n");
  const physicalStart = lines.lastIndexOf("== Physical Plan ==");
  const shown = lines.map((line, index) => lineHtml(line, index > physicalStart));
  return { text, html: String(html`<pre tabindex="0" style="${BLOCK}">${shown}</pre>`) };
}
