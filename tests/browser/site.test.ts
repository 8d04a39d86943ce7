import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { globSync } from "tinyglobby";
import { afterAll, describe, expect, test } from "vitest";
import { findRoot } from "../../lib/workbook/root.js";
import { oneIn } from "../support/thorough.js";
import { drawSiteCharts, expectDrawnCharts, newPage, PHONE } from "./support/browser.js";
import { chartProblems, drawingProblems, planProblems, swipe } from "./support/legibility.js";
import { serveFolder } from "./support/static-server.js";

const AXE = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");
const site = join(findRoot(), "site");
const { home, fileAt, close } = await serveFolder(site);
afterAll(close);

const PAGES = globSync("**/*.html", { cwd: site }).sort();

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

/** Runs in the browser. Parses a page without drawing it, and gives the addresses that it links to and those that it loads. */
async function addressesIn(address) {
  const html = await (await fetch(address)).text();
  const parsed = new DOMParser().parseFromString(html, "text/html");
  const valuesOf = (selector, attribute) =>
    [...parsed.querySelectorAll(selector)].map((element) => new URL(element.getAttribute(attribute), address).href);
  return {
    links: valuesOf("a[href], area[href]", "href"),
    loads: [...valuesOf("[src]", "src"), ...valuesOf("[srcset]", "srcset"), ...valuesOf("link[href]", "href")],
  };
}

test("under a sub-path, every page's links lead somewhere, and all that it loads is in the site", async () => {
  const { page } = await newPage(home);
  await page.goto(`${home}search.html`);
  expect(PAGES.length).toBeGreaterThan(80);
  const problems = [];
  const checkedLinks = new Set();
  for (const path of PAGES) {
    const { links, loads } = await page.evaluate(addressesIn, home + path);
    expect(Math.min(links.length, loads.length), path).toBeGreaterThan(0);
    for (const link of links) {
      if (!checkedLinks.has(link) && isBroken(link)) problems.push(`${path}: ${link}`);
      checkedLinks.add(link);
    }
    for (const address of loads) {
      const isThere = address.startsWith("data:") || existsSync(fileAt(new URL(address)));
      if (!isThere) problems.push(`${path}: ${address}`);
    }
  }
  expect(problems).toEqual([]);
});

test("pages load without an error, and are accessible on a desktop in the light and on a phone in the dark", async () => {
  const { page, outsideRequests } = await newPage(home);
  const problems = [];
  const report = (...found) => problems.push(...found.map((problem) => `${page.url().slice(home.length)}: ${problem}`));
  page.on("pageerror", (error) => report(error.message));
  page.on("console", (message) => message.type() === "error" && report(message.text()));
  // Drawing and auditing a page takes seconds, so the usual run takes a share. The pages of source files are all of one make.
  const isOfSource = (path) => path.startsWith("files/lib/");
  const audited = [
    ...oneIn(
      6,
      PAGES.filter((path) => !isOfSource(path)),
    ),
    ...oneIn(36, PAGES.filter(isOfSource)),
    "index.html",
    "exercises/capstone.html",
  ];
  // The lessons and the reference pages, which lie at the top, differ the most.
  const loaded = PAGES.filter((path) => audited.includes(path) || !path.includes("/"));
  const checkedLinks = new Set();

  for (const path of loaded) {
    await Promise.all([
      page.setViewportSize({ width: 1280, height: 900 }),
      page.emulateMedia({ colorScheme: "light" }),
    ]);
    await page.goto(home + path);
    // Scripts may have added links.
    for (const link of await page.evaluate(() => [...document.links].map(({ href }) => href))) {
      if (!checkedLinks.has(link) && isBroken(link)) report(link);
      checkedLinks.add(link);
    }
    if (!audited.includes(path)) continue;

    await drawSiteCharts(page);
    const charts = await page.locator("[data-figure]").count();
    if (/^\d\d-/.test(path)) await expectDrawnCharts(page, charts);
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

  await search("<img src=x>");
  expect(await page.locator("main img").count()).toBe(0);
  await search("qqqqzzzz");
  expect(await page.locator("#results li").count()).toBe(0);
  expect(
    await page
      .locator("main")
      .getByRole("link")
      .evaluate(({ href }) => href),
  ).toBe(`${folder}guide.html`);
  await search("salt");
  await page.locator("#results a").first().click();
  await page.locator("tr:target", { hasText: "A meaningless second key" }).getByRole("link").click();
  await page.waitForURL(/11-skew\.html#one-change/);

  const block = page.locator(".copyable").first();
  await block.getByRole("button").click();
  await block.getByText("Copied").waitFor();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toMatch(/^import \{ SparkSession/);
  expect(outsideRequests).toEqual([]);
});

test("the first Tab reaches a link that skips the header", async () => {
  const { page } = await newPage(home);
  await page.goto(`${home}guide.html`);
  await page.keyboard.press("Tab");
  expect(await page.locator(":focus").textContent()).toBe("Skip to the content");
  expect((await page.locator(":focus").boundingBox()).y).toBeGreaterThanOrEqual(0);
  await page.keyboard.press("Enter");
  await page.keyboard.press("Tab");
  expect(await page.locator("main :focus").count()).toBe(1);
});

describe("on a phone, with touch", () => {
  test("every lesson keeps its answers folded, and its charts, drawings and plans can be read", async () => {
    const { page } = await newPage(home, PHONE);
    const problems = [];
    const lessons = globSync("[0-9][0-9]-*.html", { cwd: site }).sort();
    const drawn = oneIn(5, lessons);
    for (const path of lessons) {
      await page.goto(home + path);
      const shown = await page.evaluate(() => ({
        folds: document.querySelectorAll("main > details:not([open])").length,
        cellsUnderAnswers: document.querySelectorAll("main > details + .cell").length,
        foldedCells: document.querySelectorAll("main > details .cell").length,
      }));
      // A cell may follow an answer only if the lesson has tagged the ones before it as the answer.
      if (shown.folds === 0 || (shown.cellsUnderAnswers > 0 && shown.foldedCells === 0))
        problems.push(`${path}: its prediction is given away`);
      if (!drawn.includes(path)) continue;
      await drawSiteCharts(page);
      for (const check of [chartProblems, drawingProblems, planProblems])
        problems.push(...(await page.evaluate(check)).map((problem) => `${path}: ${problem}`));
      if ((await page.evaluate(() => document.documentElement.scrollWidth)) > 390) problems.push(`${path} is too wide`);
    }
    expect(problems).toEqual([]);
  });

  test("a link to a section needs no Plotly, a chart fetches it once, and a swipe over a chart only scrolls", async () => {
    const { page } = await newPage(home, { ...PHONE, colorScheme: "dark" });
    const fetched = [];
    page.on("request", (request) => request.url().includes("plotly") && fetched.push(request.url()));
    await page.goto(`${home}02-shuffle.html#narrow-and-wide`, { waitUntil: "networkidle" });
    expect((await page.locator(":target").boundingBox()).y).toBeCloseTo(16, -1);
    expect(fetched).toEqual([]);

    const height = () => page.evaluate(() => document.documentElement.scrollHeight);
    await page.evaluate(() => {
      for (const fold of document.querySelectorAll("details")) fold.open = true;
    });
    const heightAsText = await height();
    await drawSiteCharts(page);
    expect(fetched).toEqual([`${home}assets/plotly-basic.js`]);
    expect(await height()).toBe(heightAsText);

    const chart = page.locator(".chart", { hasText: "Time taken" }).first().locator("[data-figure]");
    await chart.evaluate((box) => box.scrollIntoView({ block: "center" }));
    const bars = () => chart.locator(".bars path[d]").evaluateAll((all) => all.map((bar) => bar.getAttribute("d")));
    const barsBefore = await bars();
    const { y, height: chartHeight } = await chart.boundingBox();
    await swipe(page, { x: 250, y: y + chartHeight / 2 }, { x: -150, y: 0 });
    await swipe(page, { x: 150, y: y + chartHeight / 2 }, { x: 20, y: -200 });
    expect(await bars()).toEqual(barsBefore);
    expect((await chart.boundingBox()).y).toBeLessThan(y - 100);

    await page.setViewportSize({ width: 844, height: 390 });
    await expect.poll(bars, { timeout: 30_000 }).not.toEqual(barsBefore);
  });

  test("every link of the guide, the myths and the glossary is in sight, and leads to its section", async () => {
    const { page } = await newPage(home, PHONE);
    for (const name of ["myths", "glossary", "guide"]) {
      await page.goto(`${home}${name}.html`);
      for (const width of [1200, 940, 768, 390]) {
        await page.setViewportSize({ width, height: 844 });
        const overhangs = await page
          .locator("td a")
          .evaluateAll((all) =>
            all.map((a) => a.getBoundingClientRect().right - a.closest(".table").getBoundingClientRect().right),
          );
        expect(overhangs.length).toBeGreaterThan(10);
        expect(Math.max(...overhangs), `${name} at ${width} px`).toBeLessThan(1);
      }
    }
    await page.locator("tr", { hasText: "The hot key is null" }).getByRole("link").tap();
    await page.waitForURL(/11-skew/);
    await expect.poll(async () => (await page.locator("h2:target").boundingBox()).y).toBeCloseTo(16, -1);
  });

  test("a search does not quote a folded answer, and its result opens it", async () => {
    const { page } = await newPage(home, PHONE);
    await page.goto(`${home}01-storage-and-locality.html`);
    const answer = (await page.locator("details > p").first().textContent()).trim();
    await page.goto(`${home}search.html?q=${encodeURIComponent(answer)}`);
    const result = page.locator("#results li", { hasText: "01 · Storage and locality › Predict" });
    expect(await result.textContent()).toContain("The match is in a folded answer");
    expect(await page.locator("#results").textContent()).not.toContain(answer.slice(10, 50));
    await result.getByRole("link").tap();
    await page.locator("details[open]", { hasText: answer }).waitFor();
  });

  test("the front page has a picture in the reader's theme, and the two-hour path", async () => {
    const { page } = await newPage(home, { ...PHONE, colorScheme: "dark" });
    await page.goto(`${home}index.html`);
    const picture = await page.locator("main img").evaluate((image) => [image.currentSrc, image.naturalWidth > 0]);
    expect(picture).toEqual([`${home}files/docs/screenshot-dark.png`, true]);
    expect(await page.locator("section:has(#two-hour-path) li a").allTextContents()).toEqual([
      "02 · Shuffle",
      "04 · Broadcast joins",
      "11 · Skew",
      "22 · Last night's job",
      "23 · Tuning SQL",
    ]);
  });
});
