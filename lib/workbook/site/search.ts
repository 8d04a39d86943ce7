import { html } from "../../insight/display/html.js";
import type { Links } from "./links.js";
import type { Page } from "./page.js";

export const SEARCH_PAGE: Page = {
  path: "?",
  title: "Search",
  body: html`<h1>Search</h1>
    <p id="found" role="status">Searching needs JavaScript.</p>
    <ol id="results" class="results"></ol>`,
  scripts: ["minisearch.js", "search-index.js", "search.js"],
};

/** A script and not JSON, which a page that is opened from a file may not fetch. */
export function searchIndex(pages: Page[], links: Links): string {
  const entries = pages.flatMap(({ path, title, sections = [] }) =>
    sections
      .filter(({ text }) => text.trim())
      .map(({ id, heading, text }) => ({
        id: links.href(SEARCH_PAGE.path, path) + (id && `#${id}`),
        title,
        heading,
        text: text.replace(/\s+/g, " ").trim(),
      })),
  );
  return `window.SECTIONS = ${JSON.stringify(entries)};\n`;
}
