import { html, type Html } from "../../insight/display/html.js";
import type { Links } from "./links.js";
import { partsOf, type Contents, type Page } from "./page.js";

function navigation(page: Page, { lessons, references }: Contents, links: Links): Html[] {
  const sections = (page.sections ?? []).map(({ id, heading }) =>
    id ? html`<li><a href="#${id}">${heading}</a></li>` : "",
  );
  const item = (to: Page): Html =>
    to === page
      ? html`<li><a href="#content" aria-current="page">${to.title}</a>${sections.some(Boolean) ? html`<ul>${sections}</ul>` : ""}</li>`
      : html`<li><a href="${links.href(page.path, to.path)}">${to.title}</a></li>`;
  return [...partsOf(lessons), { name: "Reference", lessons: references }]
    .filter(({ lessons }) => lessons.length > 0)
    .map(({ name, lessons }) => html`<p>${name}</p><ul>${lessons.map(item)}</ul>`);
}

/** A whole HTML document: the page, with the course's navigation around it. */
export function layout(page: Page, contents: Contents, links: Links): string {
  const top = "../".repeat(links.pageOf(page.path).split("/").length - 1);
  const { lessons } = contents;
  const position = lessons.indexOf(page);
  const [previous, next] = position < 0 ? [] : [lessons[position - 1], lessons[position + 1]];
  const link = (to: Page, text: string): Html => html`<a href="${links.href(page.path, to.path)}">${text}</a>`;

  return String(
    html`<!doctype html>
      <html lang="en">
        <head>
          <meta charset="utf-8" />
          <meta name="viewport" content="width=device-width, initial-scale=1" />
          <title>${page.title} · Shufflebook</title>
          ${page.opening ? html`<meta name="description" content="${page.opening}" />` : ""}
          <link rel="icon" href="data:," />
          <link rel="stylesheet" href="${top}assets/frame.css" />
          <link rel="stylesheet" href="${top}assets/content.css" />
          ${["copy.js", ...(page.scripts ?? [])].map((script) => html`<script defer src="${top}assets/${script}"></script>`)}
        </head>
        <body>
          <header>
            <a class="brand" href="${top}index.html">Shufflebook</a>
            <a class="to-contents" href="#contents">Contents</a>
            <form role="search" action="${top}search.html">
              <input type="search" name="q" placeholder="Search" aria-label="Search the course" />
            </form>
          </header>
          <main id="content">
            ${page.body}
            <footer>
              <span>${previous ? link(previous, `← ${previous.title}`) : ""}</span>
              <span>${next ? link(next, `${next.title} →`) : ""}</span>
            </footer>
          </main>
          <nav id="contents" aria-label="Contents">${navigation(page, contents, links)}</nav>
        </body>
      </html>`,
  );
}
