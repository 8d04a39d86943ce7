import { html, type Html } from "../../insight/display/html.js";
import type { Links } from "./links.js";
import { partsOf, type Contents, type Page } from "./page.js";

/** The map of the course. */
export function frontPage({ lessons, references }: Contents, links: Links): Page {
  const cards = (pages: Page[]): Html =>
    html`<ul class="cards">${pages.map(
      ({ path, title, summary, opening = "" }) =>
        html`<li><a href="${links.href(".", path)}"><strong>${title}</strong><span>${summary ?? opening}</span></a></li>`,
    )}</ul>`;
  const body = html`<h1>Shufflebook</h1>
    <p class="lead">Your Spark code is right. Learn to see why it is slow.</p>
    <p>
      Each lesson runs a slow job on a small engine that follows Spark's rules, reads its plan, changes one thing and
      measures both. Every output on these pages comes from a real run, on synthetic parking tickets. You need SQL and a
      little TypeScript. To run the cells yourself and do the exercises, clone the workbook and type
      <code>npm start</code>.
    </p>
    <p><a class="button" href="${links.href(".", lessons[0].path)}">Start with the first lesson</a></p>
    ${partsOf(lessons).map(({ name, lessons }) => html`<h2>${name}</h2>${cards(lessons)}`)}
    ${references.length > 0 ? html`<h2>To keep at hand</h2>${cards(references)}` : ""}`;
  return { path: ".", title: "Learn Spark tuning", body };
}
