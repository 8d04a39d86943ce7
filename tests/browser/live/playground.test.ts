import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { COURSE_VIEWS } from "../../../lib/workbook/playground/course-views.js";
import { EXAMPLES } from "../../../lib/workbook/playground/examples.js";
import { IS_THOROUGH } from "../../support/thorough.js";
import { PHONE } from "../support/browser.js";
import { addressOf, openPage } from "../support/live-site.js";

const AXE = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");
const file = (name, content) => ({ name, mimeType: "", buffer: Buffer.from(content) });

const editorOf = (page) => page.locator("#editor .cm-content");
const statusOf = (page) => page.locator("#run-bar [role=status]");

async function write(page, code: string) {
  await editorOf(page).focus();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(code);
}

/** Runs the editor's code, or other code in its place, and gives the status and the result. */
async function run(page, code?: string) {
  if (code !== undefined) await write(page, code);
  await statusOf(page).evaluate((status) => status.replaceChildren());
  await editorOf(page).press("Shift+Enter");
  const status = await page.locator("#run-bar:not(.busy) [role=status]:not(:empty)").innerText();
  return { status, result: await page.locator("#result-panel").textContent() };
}

async function violationsIn(page) {
  await page.evaluate(AXE);
  const { violations } = await page.evaluate(() => window.axe.run("main"));
  return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
}

test("SQL runs on a file and a view, with plan, job and advice, and TypeScript is not downloaded", async () => {
  const { page, outsideRequests, errors } = await openPage("playground.html");
  const requests: string[] = [];
  page.context().on("request", (request) => requests.push(request.url()));
  await editorOf(page).waitFor();

  const oddName = "<img src=x onerror=alert(1)>.csv";
  const files = [file(oddName, "code;fine\nPAS;65\nCOM;115\n"), file("book.xlsx", "PK"), file("cut.parquet", "PAR1…")];
  await page.setInputFiles("#picker", files);
  await page.getByText("It could not be read.").waitFor();
  expect(await page.locator("#files").innerText()).toContain(`img_src_x_onerror_alert_1 from ${oddName}`);
  expect(await page.locator("#files .file-note").innerText()).toContain("cut.parquet");
  expect(await page.locator("#refused-files").innerText()).toContain("book.xlsx was not added. It is a spreadsheet");

  const join = `SELECT /*+ MERGE(p) */ description, fine
    FROM img_src_x_onerror_alert_1 JOIN plate_types p ON code = plate_type WHERE fine > 100`;
  expect(await run(page, join)).toEqual({ status: "Done", result: expect.stringMatching(/Commercial\s*115/) });
  await page.getByRole("tab", { name: "Result" }).press("ArrowRight");
  expect(await page.getByRole("tabpanel").innerText()).toContain("SortMergeJoin");
  expect(await page.locator("#job-panel").textContent()).toMatch(/\d stages/);
  expect(await page.locator("#advice-panel").textContent()).toMatch(/broadcast|finding|nothing/i);
  expect(await violationsIn(page)).toEqual([]);

  const failed = await run(page, "SELECT 1;\n-- a note\nSELECT * FROM WHERE =");
  expect(failed).toEqual({ status: "The statement at line 3 failed", result: expect.stringContaining("At line 3") });
  expect(await page.locator("#result-panel").isVisible()).toBe(true);

  await write(page, "SELECT sum(hash(id)) FROM range(1000000000000)");
  await page.keyboard.press("Shift+Enter");
  await page.locator("#result-panel .output:visible").waitFor();
  await page.getByRole("button", { name: "Stop" }).click();
  await statusOf(page).getByText("Stopped.").waitFor();

  // A new session reads the file again.
  await page.getByRole("button", { name: "Start a new session" }).click();
  await statusOf(page).getByText("The next run").waitFor();
  await write(page, "SELECT 1 -- The definition goes below this.");
  await page.getByRole("button", { name: "Change how it is read: img" }).click();
  expect((await run(page)).result).toMatch(/PAS\s*65/);
  expect(requests.filter((url) => /compiler\.js|declarations/.test(url))).toEqual([]);
  expect({ outsideRequests, errors }).toEqual({ outsideRequests: [], errors: [] });
});

test("TypeScript has completion, help and problems by keyboard, and an endless loop can be stopped", async () => {
  const { page, errors } = await openPage("playground.html");
  await page.getByLabel("TypeScript", { exact: true }).check();
  await write(page, "spark.range(4)");
  await page.keyboard.type(".coun");
  await page.getByRole("option", { name: /^count.*counts the rows/ }).waitFor();
  // The list ignores keys for a moment after it opens.
  await page.waitForTimeout(200);
  await page.keyboard.press("Tab");
  await page.keyboard.type("()");
  await page.locator(".cm-lintRange", { hasText: /^spark/ }).waitFor();
  await page.keyboard.press("F8");
  await page.locator(".cm-tooltip").getByText("Write: await spark.range(4).count()").waitFor();
  await page.keyboard.press("End");
  await page.keyboard.press("ArrowLeft");
  await page.keyboard.press("F1");
  await page.locator(".cm-help").getByText("DataFrame.count(): Promise<number>").waitFor();
  await page.keyboard.press("Tab");
  expect(await page.locator(":focus").innerText()).toBe("Run");
  expect(await run(page)).toEqual({ status: "Failed", result: expect.stringContaining("An await is missing") });

  await write(page, 'await spark.range(1).count();\nconsole.log("now");\nwhile (true) {}');
  await page.keyboard.press("Shift+Enter");
  await page.locator("#result-panel").getByText("now").waitFor();
  await page.getByRole("button", { name: "Stop" }).click();
  await statusOf(page).getByText("The engine had to be ended").waitFor();

  const twoJobs = 'await spark.range(3).collect();\nawait spark.table("plate_types").count();';
  expect(await run(page, twoJobs)).toEqual({ status: "Done", result: "87\n" });
  await page.getByRole("tab", { name: "Plan" }).click();
  await page.selectOption("#jobs", { index: 0 });
  await page.locator("#plan-panel").getByText("Range (0, 3").waitFor();
  expect(errors).toEqual([]);
});

test("on a phone, a draft survives a reload, an example and a link, and a link does not run", async () => {
  const { page, errors } = await openPage("playground.html", { ...PHONE, viewport: { width: 360, height: 740 } });
  const workers: string[] = [];
  page.on("worker", (worker) => workers.push(worker.url()));
  await write(page, "SELECT '<b>theirs</b>'");
  await page.getByRole("button", { name: "Share" }).click();
  await page.locator("#link-note:not(:empty)").waitFor();
  const link = await page.inputValue("#link");
  await write(page, "SELECT 'mine'");
  await page.selectOption("#sheets", { index: 1 });
  expect(await editorOf(page).innerText()).toContain("MERGE");
  await page.selectOption("#sheets", { index: 0 });

  await page.goto(link);
  await page.getByText("This is someone else's code").waitFor();
  expect(await editorOf(page).innerText()).toBe("SELECT '<b>theirs</b>'");
  await write(page, "SELECT 'theirs, changed'");
  expect(await violationsIn(page)).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  await page.reload();
  await editorOf(page).getByText("theirs, changed").waitFor();
  await page.getByRole("button", { name: "Reset" }).click();
  await editorOf(page).getByText("<b>theirs</b>").waitFor();
  await page.getByRole("button", { name: "Back to my draft" }).click();
  expect([await editorOf(page).innerText(), page.url()]).toEqual(["SELECT 'mine'", addressOf("playground.html")]);

  await page.goto(link.slice(0, -5));
  await page.getByText("This link is damaged").waitFor();
  expect(await editorOf(page).innerText()).toBe("SELECT 'mine'");
  expect({ workers, errors }).toEqual({ workers: [], errors: [] });

  // A finger cannot hover, so a tap shows a problem.
  await page.check("#in-typescript");
  await write(page, "nowhere + 1");
  await page.locator(".cm-lintRange", { hasText: "nowhere" }).tap();
  await page.locator(".cm-tooltip.cm-diagnostic", { hasText: "Cannot find name 'nowhere'" }).waitFor();
});

test("an editor's text stands where that of a lesson's static code stood, at both widths", async () => {
  const { page } = await openPage("00-start-here.html");
  const placeIn = (cell) =>
    cell.evaluate((element) => {
      const lastWords = new Range();
      lastWords.selectNode([...element.querySelectorAll(".hljs-keyword")].at(-1));
      const word = lastWords.getBoundingClientRect();
      const frame = element.getBoundingClientRect();
      return [word.x - frame.x, word.y - frame.y, frame.height].map((pixels) => Math.round(pixels));
    });
  for (const [number, width] of [
    [1, 1280],
    [2, 360],
  ]) {
    await page.setViewportSize({ width, height: 800 });
    const cell = page.locator(`#cell-${number}`);
    const before = await placeIn(cell);
    await cell.getByRole("button", { name: "Edit" }).click();
    await cell.locator(".cm-content .hljs-keyword").first().waitFor();
    expect(await placeIn(cell)).toEqual(before);
  }
});

test.runIf(IS_THOROUGH)(
  "every example runs, and each view has the columns that the page lists",
  async () => {
    const { page } = await openPage("playground.html");
    for (const { language, title } of EXAMPLES) {
      await page.check(`#in-${language}`);
      await page.selectOption("#sheets", `Example: ${title}`);
      const { status, result } = await run(page);
      expect([title, status, result]).toEqual([title, "Done", expect.not.stringContaining("WARN")]);
    }
    const listings = COURSE_VIEWS.map(({ name }) => `console.log(String(await spark.table("${name}").columns()));`);
    const { result } = await run(page, listings.join("\n"));
    expect(result.trim().split("\n")).toEqual(COURSE_VIEWS.map(({ columns }) => String(columns)));
  },
  900_000,
);
