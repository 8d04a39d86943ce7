// Shows the texts of explain("rules") and explain("why") in a notebook. Both mix plans with sentences.
import { html, type Html, type Output } from "./display/index.js";

const CHANGED = "background-color:rgba(86,180,233,0.3)";
const FAINT = "opacity:0.75";
const BLOCK =
  "white-space:pre-wrap;word-break:normal;overflow-wrap:break-word;overflow:auto;margin:0 0 8px;background-color:transparent";

/** In characters. A deep line gets at least this width to wrap in, and the plan scrolls if the page has less. */
const NARROWEST_LINE = 34;

function planLine(line: string): Html {
  const [, branches, name, rest] = /^([>\s:+-]*)((?:\(\d+\) )?\w*)(.*)$/s.exec(line) as string[];
  // A long line wraps under its own operator, which keeps the shape of the tree.
  const indent = branches.length + 2;
  const layout = `padding-left:${indent}ch;text-indent:-${indent}ch;min-width:${NARROWEST_LINE}ch`;
  const style = line.startsWith(">") ? `${layout};${CHANGED}` : layout;
  return html`<div style="${style}">${branches}<b>${name}</b>${rest}</div>`;
}

const block = (lines: readonly Html[]): string => String(html`<pre tabindex="0" style="${BLOCK}">${lines}</pre>`);

/** A line of a logical plan starts with a margin of two characters, which is "> " for a step that the rule changed. */
function ruleLine(line: string, isPhysical: boolean): Html {
  if (line.startsWith("== ")) return html`<div><b>${line}</b></div>`;
  if (isPhysical || /^[> ] /.test(line)) return planLine(line);
  if (/^(Source|In Spark): /.test(line)) return html`<div style="${FAINT}">${line}</div>`;
  if (line.startsWith("Removed: ")) return html`<div style="${CHANGED}">${line}</div>`;
  return html`<div>${line || " "}</div>`;
}

export function ruleStepsOutput(text: string): Output {
  const lines = text.trimEnd().split("\n");
  const physicalStart = lines.lastIndexOf("== Physical Plan ==");
  const shown = lines.map((line, index) => ruleLine(line, index > physicalStart));
  return { text, html: block(shown) };
}

function whyLine(line: string): Html {
  if (line.startsWith("== ")) return html`<div><b>${line}</b></div>`;
  if (/^[ :+-]*\(\d+\) /.test(line)) return planLine(line);
  const indent = line.length - line.trimStart().length;
  return html`<div style="padding-left:${indent}ch">${line.trimStart() || " "}</div>`;
}

export function whyOutput(text: string): Output {
  const [plan, ...rest] = text.trimEnd().split("\n\n");
  // The text breaks each reason into lines for a terminal. A page wraps it to its own width.
  const reasons = rest.map((reason) => reason.replace(/(?<=^ {4}.*)\n {4}/gm, " "));
  const lines = [plan, ...reasons].join("\n\n").split("\n");
  return { text, html: block(lines.map(whyLine)) };
}
