import { html, type Html } from "../../insight/display/html.js";
import type { Links } from "./links.js";
import { partsOf, type Contents, type Page } from "./page.js";
import { GUIDE } from "./search.js";
import { SETUP } from "./setup-page.js";

const STYLE_SHEETS = ["frame.css", "content.css", "outputs.css"];
const SCRIPTS = ["contents.js", "copy.js", "unfold.js"];

function navigation(page: Page, { lessons, references }: Contents, links: Links): Html[] {
  const sections = (page.sections ?? []).map(({ id, heading, isInContents }) =>
    isInContents ? html`<li><a href="#${id}">${heading}</a></li>` : "",
  );
  const sectionList = sections.some(Boolean) ? html`<ul>${sections}</ul>` : "";
  const item = (to: Page): Html =>
    to === page
      ? html`<li><a href="#content" aria-current="page">${to.title}</a>${sectionList}</li>`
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
  const isLesson = position >= 0;
  const previous = isLesson ? lessons[position - 1] : undefined;
  const next = isLesson ? lessons[position + 1] : undefined;
  const link = (to: Page, text: string): Html => html`<a href="${links.href(page.path, to.path)}">${text}</a>`;
  const shortcut = (path: string, text: string): Html =>
    links.has(path) ? html`<a href="${links.href(page.path, path)}">${text}</a>` : html``;

  return String(
    html`<!doctype html>
      <html lang="en">
        <head>
          <meta charset="utf-8" />
          <meta name="viewport" content="width=device-width, initial-scale=1" />
          <title>${page.title} · Shufflebook</title>
          ${page.opening ? html`<meta name="description" content="${page.opening}" />` : ""}
          <link rel="icon" href="data:," />
          ${[...STYLE_SHEETS, ...(page.styleSheets ?? [])].map((sheet) => html`<link rel="stylesheet" href="${top}assets/${sheet}" />`)}
          ${[...SCRIPTS, ...(page.scripts ?? [])].map((script) => html`<script defer src="${top}assets/${script}"></script>`)}
          ${page.live ? html`<script defer src="${top}assets/live.js" data-entry="${page.live}"></script>` : ""}
        </head>
        <body>
          <header>
            <a class="skip" href="#content">Skip to the content</a>
            <a class="brand" href="${top}index.html">Shufflebook</a>
            ${shortcut(GUIDE, "Guide")} ${shortcut(SETUP, "Set up")}
            <a class="to-contents" href="#contents">Contents</a>
            <form role="search" action="${top}search.html">
              <input type="search" name="q" placeholder="Search a symptom or a name" aria-label="Search the course" />
            </form>
          </header>
          <main id="content" tabindex="-1">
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
