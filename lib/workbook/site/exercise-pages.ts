import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { html, type Html } from "../../insight/display/html.js";
import { exerciseFile, type Exercise } from "../grading/exercises.js";
import { readHints } from "../grading/hints.js";
import type { Links } from "./links.js";
import { MarkdownPage } from "./markdown-page.js";
import { codeBlock, withCodeSpans } from "./markdown.js";
import type { Page } from "./page.js";
import { setupLink } from "./setup-page.js";

export const EXERCISES = "exercises";

const lessonOf = (path: string, lessons: Page[]): Page | undefined =>
  lessons.find((lesson) => lesson.path === `notebooks/${path.split("/")[1]}.ipynb`);

/** A starter opens with its task in a comment, and a solution with its reasons. */
async function readCommented(path: string): Promise<{ paragraphs: string[]; code: string }> {
  const [, comment, code] = /^((?:\/\/.*\r?\n)*)([^]*)/.exec(await readFile(path, "utf8")) as string[];
  const paragraphs = comment.replace(/^\/\/ ?/gm, "").split(/\r?\n\r?\n/);
  return {
    paragraphs: paragraphs.filter((text) => text.trim() && !text.startsWith("Grade it with")),
    code: code.trim(),
  };
}

const LIST_NUMBER = /^ +\d+\. /m;

/** An indented paragraph is a numbered list, or else a plan or a table, which keeps its lines. */
function paragraph(text: string): Html {
  if (!text.startsWith(" ")) return html`<p>${withCodeSpans(text)}</p>`;
  const [before, ...items] = text.split(LIST_NUMBER);
  if (!before) return html`<ol>${items.map((item) => html`<li>${withCodeSpans(item)}</li>`)}</ol>`;
  return html`<pre class="lines">${withCodeSpans(text.replace(/^ {2}/gm, "").trimEnd())}</pre>`;
}

const prose = (paragraphs: string[]): Html[] => paragraphs.map(paragraph);

/** The page of an exercise. It shows the starter, and never a learner's own version. */
export async function exercisePage(root: string, exercise: Exercise, lessons: Page[], links: Links): Promise<Page> {
  const path = exerciseFile(exercise);
  const starter = await readCommented(join(root, exerciseFile(exercise, "starters")));
  const solution = await readCommented(join(root, exerciseFile(exercise, "solutions")));
  const lesson = lessonOf(path, lessons);
  const title = exercise.name.replaceAll("-", " ").replace(/^./, (first) => first.toUpperCase());
  const hints = (await readHints(root, exercise)).map(
    ({ body }, index) =>
      html`<details><summary>Hint ${index + 1}</summary>${links.rewrite(path, new MarkdownPage().render(body))}</details>`,
  );
  const body = html`<h1>${title}</h1>
    ${lesson ? html`<p class="aside">An exercise for <a href="${links.href(path, lesson.path)}">${lesson.title}</a></p>` : ""}
    ${prose(starter.paragraphs)} ${codeBlock(starter.code, "ts")}
    <p>In ${setupLink(path, "your copy of the workbook", links)}, edit <code>${path}</code>, and grade it:</p>
    ${codeBlock(`npm run grade -- ${exercise.name}`, "")}
    <h2>Hints</h2>
    ${hints}
    <h2>Solution</h2>
    <details class="wide"><summary>Show a solution</summary>${prose(solution.paragraphs)}${codeBlock(solution.code, "ts")}</details>`;
  const withoutBackticks = (text: string): string => text.replaceAll("`", "");
  const sections = [{ id: "", heading: "", text: withoutBackticks(starter.paragraphs.join(" ")), code: starter.code }];
  // The summary is the first sentence of the task.
  const summary = /[^]*?\.(?=\s|$)/.exec(starter.paragraphs[0] ?? "")?.[0] ?? "";
  return { path, title, body, sections, summary, opening: withoutBackticks(summary) };
}

export function exerciseList(exercises: Page[], lessons: Page[], links: Links): Page {
  const groups = lessons.map((lesson) => {
    // In the order of the lesson's own list, which starts with the easiest.
    const place = ({ path }: Page): number => String(lesson.body).indexOf(links.href(lesson.path, path));
    const own = exercises.filter(({ path }) => lessonOf(path, lessons) === lesson).sort((a, b) => place(a) - place(b));
    const items = own.map(
      ({ path, title, summary = "" }) =>
        html`<li><a href="${links.href(EXERCISES, path)}">${title}</a>. ${withCodeSpans(summary)}</li>`,
    );
    return own.length > 0 ? html`<h2>${lesson.title}</h2><ol>${items}</ol>` : "";
  });
  const opening = `All ${exercises.length} exercises, each with its hints and a solution.`;
  const body = html`<h1>Exercises</h1>
    <p>
      ${opening} A starter gives the right answer the slow way, and you make it cheap. The grader checks your result on
      several data sets, and then a budget in counters, never in seconds. To do them, ${setupLink(EXERCISES, "set up the workbook", links)}.
    </p>
    ${groups}`;
  return { path: EXERCISES, title: "Exercises", body, opening };
}
