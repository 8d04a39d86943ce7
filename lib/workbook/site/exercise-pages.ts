import { html, type Html } from "../../insight/display/html.js";
import { exerciseFile, listExercises, type Exercise } from "../grading/exercises.js";
import { codeOf, proseOf, readCommented, renderHints } from "./exercise-source.js";
import type { Links } from "./links.js";
import { codeBlock, withCodeSpans } from "./markdown.js";
import type { Page } from "./page.js";
import { setupLink } from "./setup-page.js";

export const EXERCISES = "exercises";

export const EXERCISE_STYLES = ["exercise.css"];

/** assets/live.js writes here why a browser cannot run the page. */
export const LIVE_NOTICE = html`<p class="aside" data-live-notice hidden></p>`;

/** lib/live/exercise/transfer.ts adds the buttons. */
const YOUR_WORK = html`<section class="exercise-live" data-your-work>
  <h2>Your work</h2>
  <p>
    It is saved as you type, in this browser only. An export is a zip file of all your answers. Unpack it in your copy of
    the workbook, or import it in another browser.
  </p>
</section>`;

export const lessonOf = (path: string, lessons: Page[]): Page | undefined =>
  lessons.find((lesson) => lesson.path === `notebooks/${path.split("/")[1]}.ipynb`);

const titleOf = ({ name }: Exercise): string => name.replaceAll("-", " ").replace(/^./, (first) => first.toUpperCase());

/** A lesson's exercises, in the order of its own list, which starts with the easiest. */
function exercisesOf<Item extends { path: string }>(lesson: Page, all: Item[], links: Links): Item[] {
  const place = ({ path }: Item): number => String(lesson.body).indexOf(links.href(lesson.path, path));
  return all.filter(({ path }) => lessonOf(path, [lesson])).sort((a, b) => place(a) - place(b));
}

/** Links to the lesson's next exercise, if it has one, and to the list. */
function waysOn(root: string, path: string, lesson: Page | undefined, links: Links): Html {
  const all = listExercises(root).map((exercise) => ({ path: exerciseFile(exercise), title: titleOf(exercise) }));
  const siblings = lesson ? exercisesOf(lesson, all, links) : [];
  const next = siblings.at(siblings.findIndex((sibling) => sibling.path === path) + 1);
  const toNext = next ? html`Next: <a href="${links.href(path, next.path)}">${next.title}</a> · ` : "";
  return html`<p class="aside">${toNext}<a href="${links.href(path, EXERCISES)}">All exercises</a></p>`;
}

/** The page of an exercise. It shows the starter, and never a learner's own version. */
export async function exercisePage(root: string, exercise: Exercise, lessons: Page[], links: Links): Promise<Page> {
  const path = exerciseFile(exercise);
  const starter = await readCommented(root, exercise, "starters");
  const solution = await readCommented(root, exercise, "solutions");
  const lesson = lessonOf(path, lessons);
  const title = titleOf(exercise);
  const hints = (await renderHints(root, exercise, links)).map(
    ([, body], index) => html`<details data-hint><summary>Hint ${index + 1}</summary>${body}</details>`,
  );
  const body = html`<h1>${title}</h1>
    ${lesson ? html`<p class="aside" data-status-of="${path}">An exercise for <a href="${links.href(path, lesson.path)}">${lesson.title}</a></p>` : ""}
    ${proseOf(starter)}
    <div data-exercise="${path}">${codeOf(starter)}</div>
    ${LIVE_NOTICE}
    <div class="exercise-static">
      <p>In ${setupLink(path, "your copy of the workbook", links)}, edit <code>${path}</code>, and grade it:</p>
      ${codeBlock(`npm run grade -- ${exercise.name}`, "")}
    </div>
    <h2 id="hints">Hints</h2>
    ${hints}
    <h2 id="solution">Solution</h2>
    <details class="wide"><summary>Show a solution</summary>${proseOf(solution)}${codeOf(solution)}</details>
    ${waysOn(root, path, lesson, links)} ${YOUR_WORK}`;
  const withoutBackticks = (text: string): string => text.replaceAll("`", "");
  const sections = [
    { id: "", heading: "", text: withoutBackticks(starter.paragraphs.join(" ")), code: starter.code.trim() },
  ];
  // The summary is the first sentence of the task.
  const summary = /[^]*?\.(?=\s|$)/.exec(starter.paragraphs[0] ?? "")?.[0] ?? "";
  const opening = withoutBackticks(summary);
  return { path, title, body, sections, summary, opening, live: "exercise", styleSheets: EXERCISE_STYLES };
}

export function exerciseList(exercises: Page[], lessons: Page[], links: Links): Page {
  const item = ({ path, title, summary = "" }: Page): Html =>
    html`<li data-status-of="${path}"><a href="${links.href(EXERCISES, path)}">${title}</a>. ${withCodeSpans(summary)}</li>`;
  const groups = lessons.map((lesson) => {
    const own = exercisesOf(lesson, exercises, links);
    return own.length > 0 ? html`<h2>${lesson.title}</h2><ol>${own.map(item)}</ol>` : "";
  });
  const opening = `All ${exercises.length} exercises, each with its hints and a solution.`;
  const body = html`<h1>Exercises</h1>
    <p>
      ${opening} A starter gives the right answer the slow way, and you make it cheap. The grader checks your result on
      several data sets, and then a budget in counters, never in seconds. Do them on their pages, or
      ${setupLink(EXERCISES, "set up the workbook", links)} on your machine.
    </p>
    ${LIVE_NOTICE} ${progressOf(exercises.map(({ path }) => path))} ${YOUR_WORK} ${groups}`;
  return { path: EXERCISES, title: "Exercises", body, opening, live: "exercise-list", styleSheets: EXERCISE_STYLES };
}

/** The place where a live page shows how many of these exercises the reader has passed. */
export function progressOf(paths: string[]): Html {
  return paths.length > 0 ? html`<span class="progress" data-progress-of="${JSON.stringify(paths)}"></span>` : html``;
}
