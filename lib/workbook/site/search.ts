import { html } from "../../insight/display/html.js";
import { API_REFERENCE } from "./api-reference.js";
import type { Links } from "./links.js";
import type { Page, Section } from "./page.js";

export const SEARCH = "?";
export const GUIDE = "docs/guide.md";

export function searchPage(links: Links): Page {
  const advice = links.has(GUIDE)
    ? html`<p id="advice"><a href="${links.href(SEARCH, GUIDE)}">The decision guide</a> starts from what you see, such as a slow task or an error message, and leads to the cause.</p>`
    : "";
  return {
    path: SEARCH,
    title: "Search",
    body: html`<h1>Search</h1>
      <p id="found" role="status">Searching… <noscript>That needs JavaScript.</noscript></p>
      <ol id="results" class="results"></ol>
      ${advice}`,
    scripts: ["minisearch.js", "stemmer.js", "search-index.js", "search-terms.js", "search-ranking.js", "search.js"],
  };
}

/** Most searches come from someone with a slow job, so the pages that diagnose one count for most. */
function weightOf(path: string): number {
  if (path === GUIDE) return 1.3;
  if (/^notebooks\/|^docs\/(glossary|setup)\.md$/.test(path)) return 1;
  if (path === "docs/myths.md") return 0.7;
  return /^docs\/(performance|architecture)\.md$/.test(path) ? 0.25 : 0.45;
}

/** A heading that more pages than this have, such as "The slow version", says nothing about its section's subject. */
const MOST_PAGES_WITH_HEADING = 3;

/** The pages whose sections are names to be looked up. */
const DICTIONARIES = [API_REFERENCE, "docs/glossary.md"];

/** A heading with nothing under it but a table's rows is found through those. */
const hasContent = ({ text, code, folded }: Section): boolean => Boolean(text || code || folded);

const oneLine = (text = ""): string => text.replace(/\s+/g, " ").trim();

/** The sections to search, as a script. JSON would not do, since a page that is opened from a file may not fetch. */
export function searchIndex(pages: Page[], links: Links): string {
  const pageCounts = new Map<string, number>();
  for (const { sections = [] } of pages) {
    for (const heading of new Set(sections.map((section) => section.heading)))
      pageCounts.set(heading, (pageCounts.get(heading) ?? 0) + 1);
  }
  const subjectOf = (heading: string): string =>
    (pageCounts.get(heading) ?? 0) > MOST_PAGES_WITH_HEADING ? "" : heading;

  const entries = pages.flatMap(({ path, title, sections = [] }) =>
    sections.filter(hasContent).map(({ id, heading, under, text, code, folded, foldId }) => ({
      page: links.href(SEARCH, path),
      anchor: id,
      weight: weightOf(path),
      title,
      heading,
      isName: DICTIONARIES.includes(path),
      subject: heading ? subjectOf(heading) : title,
      context: heading ? `${title}. ${under ?? ""}` : "",
      text: oneLine(text),
      code: oneLine(code),
      folded: oneLine(folded),
      foldId,
    })),
  );
  return `window.SECTIONS = ${JSON.stringify(entries)};\n`;
}
