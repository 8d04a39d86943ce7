import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { extname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { globSync } from "tinyglobby";
import { afterAll, beforeAll, expect, test } from "vitest";
import { findRoot } from "../../lib/workbook/root.js";
import { expectDrawnCharts, newPage } from "./support/browser.js";

const SUB_PATH = "/some/where/";
const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".png": "image/png" };
const AXE = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");
const site = join(findRoot(), "site");
let home;

/** The file at an address, if the address is inside the site. */
const fileAt = (url) =>
  url.href.startsWith(home) ? join(site, decodeURIComponent(url.pathname.slice(SUB_PATH.length))) : "";

const server = createServer((request, response) => {
  const file = fileAt(new URL(request.url, home));
  if (!existsSync(file)) return void response.writeHead(404).end();
  response.writeHead(200, { "content-type": `${TYPES[extname(file)]}; charset=utf-8` }).end(readFileSync(file));
});

beforeAll(async () => {
  await execa("npm", ["run", "site"], { cwd: findRoot() });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  home = `http://127.0.0.1:${server.address().port}${SUB_PATH}`;
});
afterAll(() => void server.close());

function isBroken(link) {
  const url = new URL(link);
  if (url.origin !== new URL(home).origin) return false;
  const file = fileAt(url);
  return (
    !existsSync(file) ||
    (url.hash !== "" && !readFileSync(file, "utf8").includes(`id="${decodeURIComponent(url.hash.slice(1))}"`))
  );
}

/** `rules` limits the check to those. */
async function seriousViolations(page, rules) {
  const { violations } = await page.evaluate(
    (runOnly) => window.axe.run(document, { runOnly, resultTypes: ["violations"] }),
    rules,
  );
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 200)} ${nodes[0].failureSummary}`);
}

test("every page, under a sub-path, on a desktop in the light and on a phone in the dark", async () => {
  const { page, outsideRequests } = await newPage(home);
  const problems = [];
  const report = (...found) => problems.push(...found.map((problem) => `${page.url().slice(home.length)}: ${problem}`));
  page.on("pageerror", (error) => report(error.message));
  page.on("console", (message) => message.type() === "error" && report(message.text()));
  const [paths, links] = [globSync("**/*.html", { cwd: site }), new Set()];
  expect(paths.length).toBeGreaterThan(80);

  for (const path of paths) {
    await Promise.all([
      page.setViewportSize({ width: 1280, height: 900 }),
      page.emulateMedia({ colorScheme: "light" }),
    ]);
    await page.goto(home + path);
    const charts = await page.locator("[data-figure]").count();
    if (/^\d\d-/.test(path)) await expectDrawnCharts(page, charts);
    const found = await page.evaluate(() => {
      for (const folded of document.querySelectorAll("details")) folded.open = true;
      return [...document.links].map(({ href }) => href);
    });
    report(...found.filter((link) => !links.has(link) && links.add(link) && isBroken(link)));
    await page.evaluate(AXE);
    report(...(await seriousViolations(page)));

    await Promise.all([page.setViewportSize({ width: 380, height: 800 }), page.emulateMedia({ colorScheme: "dark" })]);
    if ((await page.evaluate(() => document.documentElement.scrollWidth)) > 380) report("it is wider than a phone");
    // The exercises' pages are all of one make.
    if (path.startsWith("exercises/") && !path.includes("capstone")) continue;
    report(...(await seriousViolations(page, ["color-contrast", "scrollable-region-focusable"])));
  }
  expect(problems).toEqual([]);
  expect(outsideRequests).toEqual([]);
});

test("opened from a file, a search leads to a lesson, where code can be copied", async () => {
  const folder = pathToFileURL(`${site}/`).href;
  const { page, outsideRequests } = await newPage(folder);
  const search = async (words) => {
    await page.getByRole("searchbox").fill(words);
    await page.keyboard.press("Enter");
    await page.getByRole("status").getByText(`for “${words}”`).waitFor();
  };
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.goto(`${folder}exercises/capstone.html`);

  await search("<img src=x> zzzz");
  expect([await page.locator("main img").count(), await page.locator("#results li").count()]).toEqual([0, 0]);
  await search("salt");
  await page.locator("#results a").first().click();
  await page.waitForURL(/11-skew\.html#one-change/);

  const block = page.locator(".copyable").first();
  await block.getByRole("button").click();
  await block.getByText("Copied").waitFor();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toMatch(/^import \{ SparkSession/);
  expect(outsideRequests).toEqual([]);
});
