import { html, type Html } from "../../insight/display/html.js";
import type { Links } from "./links.js";
import type { Page } from "./pages.js";

/** A whole HTML document: the page, with the course's navigation around it. */
export function layout(page: Page, lessons: Page[], links: Links): string {
  const top = "../".repeat(links.pageOf(page.path).split("/").length - 1);
  const link = (to: Page, text: string): Html => html`<a href="${links.href(page.path, to.path)}">${text}</a>`;

  const sections = (page.headings ?? [])
    .filter((heading) => heading.level === 2)
    .map(({ id, text }) => html`<li><a href="#${id}">${text}</a></li>`);
  const contents = lessons.map((lesson) =>
    lesson === page
      ? html`<li aria-current="page">
          ${link(lesson, lesson.title)}
          <ul>
            ${sections}
          </ul>
        </li>`
      : html`<li>${link(lesson, lesson.title)}</li>`,
  );

  const position = lessons.indexOf(page);
  const [previous, next] = position < 0 ? [] : [lessons[position - 1], lessons[position + 1]];
  const scripts = page.hasCharts ? ["plotly.js", "charts.js"] : [];

  return String(
    html`<!doctype html>
      <html lang="en">
        <head>
          <meta charset="utf-8" />
          <meta name="viewport" content="width=device-width, initial-scale=1" />
          <title>${page.title} · Shufflebook</title>
          <link rel="icon" href="data:," />
          <link rel="stylesheet" href="${top}assets/site.css" />
          ${scripts.map((script) => html`<script defer src="${top}assets/${script}"></script>`)}
        </head>
        <body>
          <nav aria-label="Lessons">
            <a class="brand" href="${top}index.html">Shufflebook</a>
            <ul>
              ${contents}
            </ul>
          </nav>
          <main>
            ${page.body}
            <footer>
              <span>${previous ? link(previous, `← ${previous.title}`) : ""}</span>
              <span>${next ? link(next, `${next.title} →`) : ""}</span>
            </footer>
          </main>
        </body>
      </html>`,
  );
}
