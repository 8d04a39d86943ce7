// The live site in Chromium, from a plain static server on this machine: what reading loads, how soon a first result comes,
// the queries' time beside Node's, and a tab's memory. It reads the memory from /proc, so it needs Linux.
/* global Buffer, clearInterval, setInterval */
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { gzipSync } from "node:zlib";
import { chromium } from "playwright-core";
import * as shufflebook from "shufflebook";
import { ensureData } from "../dist/workbook/data/workbook-data.js";
import { findLessons } from "../dist/workbook/notebooks/lessons.js";
import { findChromium } from "../tests/browser/support/find-chromium.js";
import { serveFolder } from "../tests/browser/support/static-server.js";
import { timeQueries } from "./support/site-queries.js";
import { atMost } from "./support/targets.js";

const PARTS = ["reading", "start", "queries", "memory"];
const FIRST_LESSON = "00-start-here";
const MILLISECONDS_TO_RUN = 600_000;

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { lesson: { type: "string", multiple: true, default: [] }, runs: { type: "string", default: "5" } },
});
const lessons = findLessons(process.cwd(), options.lesson).map((path) => basename(path, ".ipynb"));
const server = await serveFolder("site");
const profile = mkdtempSync(join(tmpdir(), "shufflebook-profile-"));

/** Each visit starts the browser anew, with the cache and the stored data of the visits before it. */
async function visit(use) {
  const executablePath = findChromium();
  const context = await chromium.launchPersistentContext(profile, { executablePath, args: ["--disable-gpu"] });
  context.setDefaultTimeout(MILLISECONDS_TO_RUN);
  try {
    return await use(context.pages()[0]);
  } finally {
    await context.close();
  }
}

async function open(page, lesson) {
  await page.goto(`${server.home}${lesson}.html`);
  await page.locator(".lesson-bar .run:enabled").waitFor();
}

async function finished(page) {
  await page.locator(".lesson-bar.started:not(.busy)").waitFor();
  return page.locator(".lesson-bar").getByRole("status").textContent();
}

async function reading() {
  const sizes = await visit(async (page) => {
    const loaded = [];
    for (const lesson of lessons) {
      await open(page, lesson);
      const addresses = await page.evaluate(() => performance.getEntries().map(({ name }) => name));
      const files = addresses.filter((address) => address.startsWith(server.home) && !address.includes("plotly"));
      loaded.push(Buffer.concat(files.map((address) => readFileSync(server.fileAt(new URL(address))))));
    }
    return loaded;
  });
  const largest = (sizeOf) => Math.max(...sizes.map(sizeOf)) / 1000;
  return [
    atMost(
      "KB to read the largest lesson, but for Plotly",
      largest((bytes) => bytes.length),
      300,
    ),
    atMost(
      "the same, if the host compresses it",
      largest((bytes) => gzipSync(bytes).length),
      300,
    ),
  ];
}

/** The click is on the first cell that runs a job, so the time includes the cells above it. */
async function secondsToFirstResult(page) {
  await open(page, FIRST_LESSON);
  const start = performance.now();
  await page.getByRole("button", { name: "Run, cell 2", exact: true }).click();
  const status = await finished(page);
  if (status !== "Cell 2 ran") throw new Error(status);
  return (performance.now() - start) / 1000;
}

async function start() {
  rmSync(profile, { recursive: true, force: true });
  const first = await visit(secondsToFirstResult);
  const later = [];
  for (let run = 0; run < 3; run++) later.push(await visit(secondsToFirstResult));
  return [
    atMost("seconds to a first result, with an empty cache", first, 15),
    atMost("seconds to a first result, on the slowest of three later visits", Math.max(...later), 3),
  ];
}

async function queries() {
  await ensureData(process.cwd(), []);
  const underNode = await timeQueries(shufflebook, Number(options.runs));
  const printed = await visit(async (page) => {
    await open(page, FIRST_LESSON);
    await page.getByRole("button", { name: "Edit, cell 1", exact: true }).click();
    await page.locator("#cell-1 .cm-content:focus").waitFor();
    await page.keyboard.press("ControlOrMeta+a");
    const call = `console.log(JSON.stringify(await timeQueries(library, ${Number(options.runs)})))`;
    await page.keyboard.insertText(`import * as library from "shufflebook";\n${timeQueries}\n${call}`);
    await page.keyboard.press("Shift+Enter");
    await finished(page);
    return page.locator("#cell-1 .live-outputs").textContent();
  });
  if (!printed.includes("{")) throw new Error(printed);
  const inBrowser = JSON.parse(printed.slice(printed.indexOf("{")));
  return Object.entries(underNode).map(([name, milliseconds]) =>
    atMost(`times Node's ${Math.round(milliseconds)} ms: ${name}`, inBrowser[name] / milliseconds, 2),
  );
}

function residentMegabytes(pid) {
  try {
    return Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1]) / 1000;
  } catch {
    // The process has ended.
    return 0;
  }
}

/** A tab is one renderer process. Any Blobs are in the browser's own process, so that is measured too. */
async function runWholeLesson(page, lesson) {
  await open(page, lesson);
  const browser = await page.context().browser().newBrowserCDPSession();
  const { processInfo } = await browser.send("SystemInfo.getProcessInfo");
  const peaks = { renderer: 0, browser: 0 };
  const sampling = setInterval(() => {
    for (const { id, type } of processInfo) {
      if (type in peaks) peaks[type] = Math.max(peaks[type], residentMegabytes(id));
    }
  }, 200);
  const start = performance.now();
  await page.getByRole("button", { name: "Run all" }).click();
  const status = await finished(page).finally(() => clearInterval(sampling));
  const seconds = Math.round((performance.now() - start) / 1000);
  const faults = page.locator(
    '.live-outputs > .output:is([data-kind="error"], :has(> div > b:first-child:text-is("✗")))',
  );
  for (const fault of await faults.allTextContents()) console.error(`${lesson}: ${fault.trim()}`);
  console.error(
    `› ${lesson}: ${status} in ${seconds} s; tab ${Math.round(peaks.renderer)} MB, browser ${Math.round(peaks.browser)} MB`,
  );
  const target = atMost(`MB in the tab of ${lesson}`, peaks.renderer, 1500);
  return { ...target, met: target.met && status === "Every cell ran" };
}

async function memory() {
  // A new profile has no edited cell, and the first lesson's peak then includes generating the tickets.
  rmSync(profile, { recursive: true, force: true });
  const targets = [];
  for (const lesson of lessons) targets.push(await visit((page) => runWholeLesson(page, lesson)));
  return targets;
}

try {
  const parts = { reading, start, queries, memory };
  const targets = [];
  for (const name of positionals.length > 0 ? positionals : PARTS) targets.push(...(await parts[name]()));
  for (const { name, measured, target, met } of targets)
    console.log(`${met ? "met   " : "MISSED"} ${measured.toFixed(2).padStart(8)}  ${name} (${target})`);
  process.exitCode = targets.every(({ met }) => met) ? 0 : 1;
} finally {
  server.close();
  rmSync(profile, { recursive: true, force: true });
}
