// An exercise's starter, hints and solution, as the site shows them.
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { html, type Html } from "../../insight/display/html.js";
import { exerciseFile, type Exercise, type Source } from "../grading/exercises.js";
import type { Hint } from "../grading/hint-choice.js";
import { readHints } from "../grading/hints.js";
import type { Links } from "./links.js";
import { MarkdownPage } from "./markdown-page.js";
import { codeBlock, withCodeSpans } from "./markdown.js";

/** A starter opens with its task in a comment, and a solution with its reasons. */
export interface CommentedCode {
  /** The comment as it is written, and the blank lines after it. */
  readonly comment: string;
  readonly paragraphs: string[];
  readonly code: string;
}

export async function readCommented(root: string, exercise: Exercise, source: Source): Promise<CommentedCode> {
  const text = await readFile(join(root, exerciseFile(exercise, source)), "utf8");
  const [, comment, code] = /^((?:\/\/.*\n)*\n*)([^]*)/.exec(text.replaceAll("\r\n", "\n")) as string[];
  const paragraphs = comment.replace(/^\/\/ ?/gm, "").split("\n\n");
  return { comment, paragraphs: paragraphs.filter((text) => text.trim() && !text.startsWith("Grade it with")), code };
}

const LIST_NUMBER = /^ +\d+\. /m;

/** An indented paragraph is a numbered list, or else a plan or a table, which keeps its lines. */
function paragraph(text: string): Html {
  if (!text.startsWith(" ")) return html`<p>${withCodeSpans(text)}</p>`;
  const [before, ...items] = text.split(LIST_NUMBER);
  if (!before) return html`<ol>${items.map((item) => html`<li>${withCodeSpans(item)}</li>`)}</ol>`;
  return html`<pre class="lines">${withCodeSpans(text.replace(/^ {2}/gm, "").trimEnd())}</pre>`;
}

export const proseOf = ({ paragraphs }: CommentedCode): Html => html`${paragraphs.map(paragraph)}`;

export const codeOf = ({ code }: CommentedCode): Html => codeBlock(code.trim(), "ts");

export async function renderHints(root: string, exercise: Exercise, links: Links): Promise<[Hint, Html][]> {
  const hints = await readHints(root, exercise);
  return hints.map((hint) => [hint, links.rewrite(exerciseFile(exercise), new MarkdownPage().render(hint.body))]);
}
