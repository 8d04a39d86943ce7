// The store of a reader's work, seen through an exercise's page.
import { readFileSync } from "node:fs";
import type { Page } from "playwright-core";
import { unzipSync, strFromU8 } from "fflate";
import { expect, test } from "vitest";
import { exerciseOn } from "../support/exercise-page.js";
import { addressOf, openPage } from "../support/live-site.js";
import VERSION_1 from "./work-version-1.json" with { type: "json" };

const PAGE = "exercises/needless-repartition.html";
const KEY = "exercises/02-shuffle/needless-repartition.ts";
const SOON = { timeout: 60_000 };

/** Writes values straight into the database, and gives the value under a key afterwards. */
function stored(page: Page, key: string, values = {}, databaseVersion = 1) {
  return page.evaluate(
    ([key, values, databaseVersion]) =>
      new Promise((resolve, reject) => {
        const opening = indexedDB.open("shufflebook-work", databaseVersion);
        opening.onupgradeneeded = ({ oldVersion }) => oldVersion || opening.result.createObjectStore("entries");
        opening.onerror = () => reject(opening.error);
        opening.onsuccess = () => {
          const entries = opening.result.transaction("entries", "readwrite").objectStore("entries");
          for (const [key, value] of Object.entries(values)) entries.put(value, key);
          const reading = entries.get(key);
          entries.transaction.oncomplete = () => resolve(reading.result);
          opening.result.close();
        };
      }),
    [key, values, databaseVersion] as const,
  );
}

const warning = (page: Page) => page.getByRole("alert").textContent();

async function exported(page: Page) {
  const [download] = await Promise.all([page.waitForEvent("download"), exerciseOn(page).press("Export")]);
  return strFromU8(unzipSync(readFileSync(await download.path()))[KEY]);
}

test("work of version 1 opens, and work of a newer version is left untouched", async () => {
  const { page, errors } = await openPage("search.html");
  const exercise = exerciseOn(page);
  await stored(page, KEY, VERSION_1);
  await page.goto(addressOf(PAGE));
  expect(await exercise.code()).toBe("// Saved in version 1.\n");
  expect(await page.locator(".backups pre").textContent()).toBe("// Kept in version 1.\n");
  expect(await page.locator("[data-hint]:visible").count()).toBe(1);
  expect(await page.getByLabel("Time limit").inputValue()).toBe("180");
  await page.goto(addressOf("exercises.html"));
  expect(await page.locator(".badge").textContent()).toBe("✓ passed");

  const newer = { version: 2, document: ["Not for this site to read"] };
  await stored(page, KEY, { [KEY]: newer });
  await page.goto(addressOf(PAGE));
  expect(await warning(page)).toContain("saved by a newer Shufflebook");
  await exercise.type("// Mine.");
  await exercise.press("Reset");
  await exercise.type("// Mine again.");
  expect(await exported(page)).toMatch(/\n\/\/ Mine again\.$/);
  expect(await stored(page, KEY)).toEqual(newer);

  // A newer site may also upgrade the database itself, while this one is open.
  await stored(page, KEY, { [KEY]: VERSION_1[KEY] }, 2);
  await page.reload();
  expect(await warning(page)).toContain("saved by a newer Shufflebook");
  await exercise.type("// Mine.");
  expect(await stored(page, KEY, {}, 2)).toEqual(VERSION_1[KEY]);
  expect(errors).toEqual([]);
});

test("a full or blocked store gives a warning, and the page works on", async () => {
  const { page, errors } = await openPage("search.html");
  const exercise = exerciseOn(page);
  const devTools = await page.context().newCDPSession(page);
  const { origin } = new URL(page.url());
  await devTools.send("Storage.overrideQuotaForOrigin", { origin, quotaSize: 1 });
  await page.goto(addressOf(PAGE));
  await exercise.type("// No room.");
  expect(await warning(page)).toContain("storage is full");
  expect(await exported(page)).toContain("// No room.");

  // With room again, the next change saves all that has waited.
  await devTools.send("Storage.overrideQuotaForOrigin", { origin });
  await exercise.press("Show hint 1 of 2");
  await page.getByRole("alert").waitFor({ state: "detached" });
  expect(await stored(page, KEY)).toMatchObject({ text: "// No room." });

  await page.addInitScript(() => {
    indexedDB.open = () => {
      throw new DOMException("The user denied permission to access the database.", "SecurityError");
    };
  });
  await page.reload();
  expect(await warning(page)).toContain("blocks storage");
  await exercise.type("// Not allowed.");
  expect(await exported(page)).toContain("// Not allowed.");
  const [question] = await Promise.all([page.waitForEvent("dialog"), page.close({ runBeforeUnload: true })]);
  expect(question.type()).toBe("beforeunload");
  await question.accept();
  expect(errors).toEqual([]);
});

test("a second tab follows the first, and where both have changed the code, both versions are kept", async () => {
  const { page, errors } = await openPage(PAGE);
  const otherPage = await page.context().newPage();
  await otherPage.goto(addressOf(PAGE));
  const first = exerciseOn(page);
  const second = exerciseOn(otherPage);
  await second.code();
  await first.type("// One.");
  await expect.poll(second.code, SOON).toBe("// One.");
  await second.type("// Two.");
  await expect.poll(first.code, SOON).toBe("// Two.");
  expect(await stored(page, KEY)).toEqual({ version: 1, text: "// Two.", copies: [] });

  // The first tab's message is lost, as it is for a tab that the browser has frozen.
  await page.evaluate(() => {
    BroadcastChannel.prototype.postMessage = () => undefined;
  });
  await first.type("// From the <b>first</b>.");
  await expect.poll(() => stored(page, KEY), SOON).toMatchObject({ text: "// From the <b>first</b>." });
  await second.type("// From the second.");
  for (const tab of [page, otherPage]) {
    expect(await warning(tab)).toContain("both versions are kept");
    expect(await exerciseOn(tab).code()).toBe("// From the second.");
    expect(await tab.locator(".work-notices pre").textContent()).toBe("// From the <b>first</b>.");
  }

  await otherPage.reload();
  await second.press("Swap them");
  await expect.poll(first.code, SOON).toBe("// From the <b>first</b>.");
  await expect.poll(() => otherPage.locator(".work-notices pre").textContent(), SOON).toBe("// From the second.");
  await second.press("Discard the other");
  await page.getByRole("alert").waitFor({ state: "detached" });
  expect(await stored(page, KEY)).toEqual({ version: 1, text: "// From the <b>first</b>.", copies: [] });
  expect(errors).toEqual([]);
});
