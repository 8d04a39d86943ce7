// The site of the real course, built once: its links, its API reference, and its own search scripts.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createContext, runInContext } from "node:vm";
import { globSync } from "tinyglobby";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { findRoot } from "../../lib/workbook/root.js";
import { readDeclarations } from "../../lib/workbook/site/api-declarations.js";
import { renderSite } from "../../lib/workbook/site/build.js";
import { NAME_QUERIES, SYMPTOM_QUERIES } from "./support/search-queries.js";
import { scratchFolder } from "./support/workbook.js";

const root = findRoot();
const folder = mkdtempSync(join(tmpdir(), "site-"));
const read = (path) => readFileSync(join(folder, path), "utf8");

// The build itself fails on a link to a file or a section that does not exist.
beforeAll(() => renderSite(root, folder), 120_000);
afterAll(() => rmSync(folder, { recursive: true }));

test.each(["guide", "myths", "glossary"])("each of the %s's links to a lesson names a section", (name) => {
  const [content] = read(`${name}.html`).match(/<main[^]*<\/main>/);
  const links = content.match(/(?<=href=")\d\d-[^"]*/g);
  expect(links.length).toBeGreaterThan(10);
  expect(links.filter((link) => !link.includes("#"))).toEqual([]);
});

test("no page has an id twice, or a backtick outside its code", () => {
  for (const path of globSync("**/*.html", { cwd: folder })) {
    const markup = read(path).replace(/<code>[^]*?<\/code>/g, "");
    const ids = markup.match(/ id="[^"]*"/g);
    expect(
      ids.filter((id, index) => ids.indexOf(id) < index),
      path,
    ).toEqual([]);
    if (!/^\d\d-/.test(path)) expect(markup.match(/.{0,40}`.{0,40}/)?.[0], path).toBeUndefined();
  }
});

test("the API reference has each member's anchor, whole signature and description", () => {
  const page = read("api-reference.html");
  const exported = [
    "DataFrame.groupBy",
    "F.col",
    "SparkSession.builder",
    "compare",
    "Window.partitionBy",
    "StorageLevel.NONE",
  ];
  const handedOut = ["DataFrameReader.csv", "Grouping.agg", "SessionBuilder.master"];
  const miniature = ["miniature.partitionOf", "miniature.MiniFrame.broadcastJoin"];
  for (const name of [...exported, ...handedOut, ...miniature]) expect(page).toContain(` id="${name}"`);
  expect(page).toMatch(/id="Finding.lesson">.*?<dd><p>The notebook that teaches it, such as <code>/);
  const signatures = page.match(/<dt>.*?<\/dt>/gs).map((term) => term.replace(/<[^>]*>/g, ""));
  // A constant that holds a function is shown as a call, through an alias too, with its rest parameter.
  for (const signature of ["F.mean(col: ColumnOrName): Column", "F.count_distinct(...cols: ColumnOrName[]): Column"])
    expect(signatures).toContain(signature);
  expect(signatures.join()).toContain("F.broadcast&lt;Frame extends { hint: (name: string) =&gt; Frame }");
  expect(signatures.length).toBeGreaterThan(400);
  // Three dots that no name follows are TypeScript cutting a type short.
  expect(signatures.filter((signature) => /\.\.\.(?![\w[{])|import\(/.test(signature))).toEqual([]);
});

test("the declarations are read from an installed copy, whatever its folder is called", async () => {
  const build = "Programs (x86) [old]/node_modules/shufflebook/dist";
  const { root } = scratchFolder({
    [`${build}/index.d.ts`]: "export declare function first(): void;",
    [`${build}/miniature/index.d.ts`]: "export declare function second(): void;",
  });
  const { main, miniature } = await readDeclarations(join(root, build));
  expect([...main, ...miniature].map(({ name }) => name)).toEqual(["first", "second"]);
});

describe("the search", () => {
  const window = createContext({});
  const addressesFor = (query) => window.rankSections(query).map(({ section }) => `${section.page}#${section.anchor}`);

  beforeAll(() => {
    runInContext("var window = globalThis, self = globalThis", window);
    for (const name of ["minisearch", "stemmer", "search-index", "search-terms", "search-ranking"])
      runInContext(read(`assets/${name}.js`), window);
  }, 60_000);

  test.each(Object.entries({ ...SYMPTOM_QUERIES, ...NAME_QUERIES }))("%s", (query, first) => {
    expect(addressesFor(query)[0]).toMatch(first);
  });

  test("a word's other forms, its case and words that no page has change nothing", () => {
    for (const query of ["SPILLED", "spills qqqqzzzz"]) expect(addressesFor(query)).toEqual(addressesFor("spilling"));
  });

  test("nothing is found for no words, for empty words or for nonsense", () => {
    for (const query of ["", "?!", "the of", "qqqqzzzz"]) expect(addressesFor(query)).toEqual([]);
  });
});
