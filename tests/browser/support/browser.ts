import { chromium, type Page } from "playwright-core";
import { expect, onTestFinished } from "vitest";
import { findChromium } from "./find-chromium.js";

/** A phone's screen, with touch. */
export const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };

const DESKTOP = { viewport: { width: 1280, height: 1000 } };
const MILLISECONDS_TO_WAIT = 120_000;

const launchOptions = () => ({ executablePath: findChromium(), args: ["--disable-gpu", "--disable-quic"] });

/** A browser with nothing stored, that lasts for one test. */
async function newContext(device = {}) {
  const browser = await chromium.launch(launchOptions());
  onTestFinished(() => browser.close());
  const context = await browser.newContext({ ...DESKTOP, ...device });
  context.setDefaultTimeout(MILLISECONDS_TO_WAIT);
  return context;
}

/** A browser that lasts for one test, and keeps its cache and its stores in a folder. */
export async function contextOfProfile(profile: string, device = {}) {
  const context = await chromium.launchPersistentContext(profile, { ...launchOptions(), ...DESKTOP, ...device });
  onTestFinished(() => context.close());
  context.setDefaultTimeout(MILLISECONDS_TO_WAIT);
  return context;
}

/** A page that lasts for one test. Requests that do not start with `home` are blocked and listed. */
export async function newPage(home: string, device = {}) {
  const page = await (await newContext(device)).newPage();
  const outsideRequests: string[] = [];
  await page.route(
    (url) => !url.href.startsWith(home),
    (route) => {
      outsideRequests.push(route.request().url());
      return route.abort();
    },
  );
  return { page, outsideRequests };
}

/** Checks that there are this many charts, and that each has a bar with some area when it is scrolled to. */
export async function expectDrawnCharts(page: Page, count: number) {
  expect(count).toBeGreaterThan(0);
  const charts = page.locator(".js-plotly-plot");
  await expect.poll(() => charts.count(), { timeout: 120_000 }).toBe(count);
  for (const chart of await charts.all()) {
    await chart.evaluate((element) => element.scrollIntoView());
    const areas = () =>
      chart
        .locator(".bars .point path")
        .evaluateAll((bars) => bars.map((bar) => bar.getBBox().width * bar.getBBox().height));
    await expect.poll(async () => Math.max(...(await areas())), { timeout: 30_000 }).toBeGreaterThan(0);
  }
}

/** Opens every fold of a page of the site, and scrolls to each chart, which is what makes the site draw it. */
export async function drawSiteCharts(page: Page) {
  await page.evaluate(async () => {
    for (const fold of document.querySelectorAll("details")) fold.open = true;
    for (const box of document.querySelectorAll("[data-figure]")) {
      box.scrollIntoView();
      for (let frames = 0; frames < 6000 && !box.querySelector(".bars"); frames++)
        await new Promise(requestAnimationFrame);
    }
  });
}
