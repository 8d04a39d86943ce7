import puppeteer from "puppeteer-core";
import { onTestFinished } from "vitest";
import which from "which";
import { IS_THOROUGH } from "../../support/thorough.js";

const MILLISECONDS_TO_WAIT = IS_THOROUGH ? 600_000 : 60_000;

function findFirefox() {
  const found =
    process.env.FIREFOX ?? ["firefox-esr", "firefox"].map((name) => which.sync(name, { nothrow: true })).find(Boolean);
  if (!found) throw new Error("This test needs Firefox. Put it on the PATH, or set FIREFOX to its path.");
  return found;
}

/** A page that lasts for one test. Puppeteer drives an ordinary Firefox, where Playwright needs a build of its own. */
export async function newFirefoxPage() {
  const browser = await puppeteer.launch({
    browser: "firefox",
    executablePath: findFirefox(),
    timeout: 120_000,
    // A wait is one call of the protocol, which would otherwise end it after three minutes.
    protocolTimeout: MILLISECONDS_TO_WAIT,
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.setViewport({ width: 1280, height: 1000 });
  page.setDefaultTimeout(MILLISECONDS_TO_WAIT);
  return page;
}

/** Puts code in the editor that this selector names, and runs it. */
export async function runInEditor(page, selector: string, code: string) {
  await page.locator(selector).click();
  await page.keyboard.down("Control");
  await page.keyboard.press("a");
  await page.keyboard.up("Control");
  // Typing would close each bracket twice.
  await page.evaluate((text) => document.execCommand("insertText", false, text), code);
  await page.keyboard.down("Shift");
  await page.keyboard.press("Enter");
  await page.keyboard.up("Shift");
}
