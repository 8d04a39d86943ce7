import { existsSync } from "node:fs";
import { join } from "node:path";
import { html, type Html } from "../../insight/display/html.js";
import { exerciseFile, listExercises } from "../grading/exercises.js";
import { EXERCISE_STYLES, EXERCISES, lessonOf, LIVE_NOTICE, progressOf } from "./exercise-pages.js";
import type { Links } from "./links.js";
import { withCodeSpans } from "./markdown.js";
import { partsOf, type Contents, type Page } from "./page.js";
import { GUIDE } from "./search.js";
import { SETUP, setupLink } from "./setup-page.js";

/** Five lessons of about 25 minutes, which go from the commonest causes of a slow job to a real run's log and its SQL. */
export const SHORT_PATH = ["02-shuffle", "04-broadcast-joins", "11-skew", "22-last-nights-job", "23-tuning-sql"].map(
  (name) => `notebooks/${name}.ipynb`,
);

const PICTURES = { light: "docs/screenshot.png", dark: "docs/screenshot-dark.png" };

function picture(root: string, links: Links): Html {
  if (!Object.values(PICTURES).every((path) => existsSync(join(root, path)))) return html``;
  return html`<figure class="screenshot">
    <picture>
      <source media="(prefers-color-scheme: dark)" srcset="${links.href(".", PICTURES.dark)}" />
      <img src="${links.href(".", PICTURES.light)}" alt="A notebook in JupyterLab, with a cell of TypeScript, a Spark plan whose one Exchange is marked, and a timing chart of three shuffles against one" />
    </picture>
    <figcaption>Lesson 02 on your machine: one change, the plan that it gives, and what it saves.</figcaption>
  </figure>`;
}

/** The two ways through the course, side by side. */
function routes(lessons: Page[], links: Links): Html {
  const link = ({ path, title }: Page): Html => html`<a href="${links.href(".", path)}">${title}</a>`;
  const chosen = lessons.filter(({ path }) => SHORT_PATH.includes(path));
  const short = html`<section>
    <h2 id="two-hour-path">The two-hour path</h2>
    <p>The commonest causes of a slow job, and how to find them in your own logs and SQL. If stages and tasks are new to you, read ${link(lessons[0])} first.</p>
    <ol>${chosen.map((lesson) => html`<li>${link(lesson)}</li>`)}</ol>
  </section>`;
  const whole = html`<section>
    <h2 id="whole-course">The whole course</h2>
    <p>All ${lessons.length} lessons, each with its exercises. Take them in order, or go to the part that you need.</p>
    <ol>${partsOf(lessons).map(({ name, lessons: [first] }) => html`<li><a href="${links.href(".", first.path)}">${name}</a></li>`)}</ol>
  </section>`;
  return html`<div class="routes">${chosen.length === SHORT_PATH.length ? short : ""}${whole}</div>`;
}

/** The map of the course. */
export function frontPage(root: string, { lessons, references }: Contents, links: Links): Page {
  const exercises = listExercises(root).map((exercise) => exerciseFile(exercise));
  function card(page: Page): Html {
    const { path, title, summary, opening = "" } = page;
    const own = exercises.filter((exercise) => path === EXERCISES || lessonOf(exercise, lessons) === page);
    return html`<li><a href="${links.href(".", path)}"><strong>${title}</strong><span>${withCodeSpans(summary ?? opening)}</span>${progressOf(own)}</a></li>`;
  }
  const cards = (pages: Page[]): Html => html`<ul class="cards">${pages.map(card)}</ul>`;
  const button = (path: string, text: string): Html =>
    links.has(path) ? html`<a class="button" href="${links.href(".", path)}">${text}</a>` : html``;
  const body = html`<h1>Shufflebook</h1>
    <p class="lead">Your Spark code is right. Learn to see why it is slow.</p>
    <p>
      Each lesson runs a slow job on a small engine that follows Spark's rules, reads its plan, changes one thing and
      measures both. Every output on these pages comes from a real run, on synthetic parking tickets. You need SQL and a
      little TypeScript. Run the cells and do the exercises here, in your browser, or
      ${setupLink(".", "set up the workbook", links)} to work in JupyterLab.
    </p>
    ${LIVE_NOTICE}
    <p class="buttons">
      ${button(lessons[0].path, "Start reading")} ${button(SETUP, "Set it up")} ${button(GUIDE, "Diagnose a slow job")}
    </p>
    ${progressOf(exercises)} ${picture(root, links)}
    ${routes(lessons, links)}
    ${partsOf(lessons).map(({ name, lessons }) => html`<h2>${name}</h2>${cards(lessons)}`)}
    ${references.length > 0 ? html`<h2>To keep at hand</h2>${cards(references)}` : ""}`;
  return { path: ".", title: "Learn Spark tuning", body, live: "course-map", styleSheets: EXERCISE_STYLES };
}
