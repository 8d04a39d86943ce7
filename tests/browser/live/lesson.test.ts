// A lesson's page, used as a learner would use it. Starting the engine is slow, so one test does all that needs it.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { PHONE } from "../support/browser.js";
import { lessonOn } from "../support/lesson-page.js";
import { addressOf, openPage } from "../support/live-site.js";

const LESSON = "00-start-here.html";
const AXE = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");
const SOON = { timeout: 60_000 };

/** Each piece of code, run in this order in one cell, with what it must print. */
const CELLS: [string, string | RegExp][] = [
  ["const { columns } = { columns: await tickets.columns() };\n({ count: columns.length })", "{ count: 20 }"],
  ['const tickets = 5; console.log("%d of", tickets, new Map([[1, 2]]));', "5 of Map(1) { 1 => 2 }"],
  ["(await spark.range(3).partitions())[1]", /^Arquero table of 2 rows\n/],
  ['const aq = await import("arquero"); aq.table({ a: [1] }).numRows()', "1"],
  ["console.table([{ a: 1 }])", /\(index\)\|\s*a\|[^]*\|\s+0\|\s*1\|/],
  ['"<img src=x>"', "<img src=x>"],
  ['check("one is two", false); "on"', "✗ not true in this run: one is two\non"],
  ["(await spark.jobOf(spark.range(9))).showAdvice()", /^(?![^]*\[\]$)/],
  ['await spark.range(1).rdd.map(() => void console.log("from a task")).count()', "from a task\n1"],
  ['console.log("ran");\nconst n: number = "one";', /^CellError: .*not assignable.*\n {2}at line 2: const n/],
  ['spark.range(9).filter(F.col("id") > 5);', /^CellError: [^]*Write: F.col\("id"\).gt\(5\)/],
  [
    'null;\nawait spark.range(1).select("nope").count();',
    /^SparkError: \[UNRESOLVED_COLUMN.*\n {2}at line 2: await spark/,
  ],
  ["interface Gone {}\n\nconst o: any = {};\nconsole.log(1,\n  o.x.y);", /^TypeError: .*\n {2}at line 5: o\.x\.y\);$/],
  ["await spark.range(1).rdd.map(() => spark.jobs().length).count()", /uses `spark`, which exists only in the driver/],
  ['setTimeout(() => JSON.parse("{"));\nawait new Promise((end) => setTimeout(end, 20));', /at line 1: setTimeout/],
];

test("cells run, fail and stop as they do in a notebook", async () => {
  const { page, outsideRequests, errors } = await openPage(LESSON, { isFirstVisit: true });
  const lesson = lessonOn(page);

  // A late cell runs those above it first, and a folded answer among them stays folded.
  await expect.poll(() => lesson.state(6), SOON).toBe("Stored output");
  await lesson.cell(6).getByRole("button", { name: "Run" }).dblclick();
  await page.getByRole("progressbar", { name: /Generating 2,000,000/ }).waitFor();
  expect(await lesson.finished()).toBe("Cell 6 ran");
  expect(await lesson.state(6)).toMatch(/^Live output/);
  expect(await lesson.output(6)).toContain("'Vehicle Make'");
  expect(await lesson.cell(6).locator(".stored-outputs").isVisible()).toBe(false);
  expect(await lesson.output(5)).toBe("✓ no work has been done");
  expect(await lesson.cell(5).isVisible()).toBe(false);
  await lesson.cell(3).scrollIntoViewIfNeeded();
  await lesson.cell(3).locator(".live-outputs .bars .point").first().waitFor();

  for (const [code, printed] of CELLS) {
    const output = await lesson.run(7, code);
    if (typeof printed === "string") expect.soft(output, code).toBe(printed);
    else expect.soft(output, code).toMatch(printed);
  }

  // An edited cell above runs again first. If it fails, the run ends there.
  await lesson.type(6, 'function fail() {\n  throw new Error("no");\n}\nfail();\nconst late = 1;');
  await lesson.start(7, "fail()");
  expect(await lesson.finished()).toBe("Cell 6 failed");
  expect(await lesson.state(7)).toBe("Did not run: cell 6 failed");
  expect(await lesson.run(7, "fail()")).toBe(
    'Error: no\n  at cell [6], line 2: throw new Error("no");\n  at line 1: fail()',
  );
  expect(await lesson.run(7, "late")).toContain("cell [6] ended before it was set");

  // Stop ends a job and keeps the variables.
  await lesson.run(6, "const kept = Math.random();");
  const kept = await lesson.run(7, "kept");
  await lesson.start(7, 'await spark.range(1).rdd.map(() => { console.log("stuck"); for (;;); }).count()');
  await expect.poll(() => lesson.output(7), SOON).toContain("stuck");
  expect(await lesson.stop()).toBe("Stopped. Your variables are kept.");
  expect(await lesson.run(7, "kept")).toBe(kept);

  // An endless loop, even one that prints, takes the worker with it.
  await lesson.start(7, 'for (;;) console.log("again");');
  await expect.poll(() => lesson.output(7), SOON).toContain("the rest of its output is left out");
  expect(await lesson.stop()).toContain("earlier cells will run again");
  expect(await lesson.state(7)).toBe("Stopped");
  const afterRestart = await lesson.run(7, "kept");
  expect(afterRestart).toMatch(/^0\.\d+$/);
  expect(afterRestart).not.toBe(kept);

  await lesson.type(2, 'throw new Error("here");');
  expect(await lesson.runAll()).toBe("Cell 2 failed");

  await page.evaluate(AXE);
  const { violations } = await page.evaluate(() => window.axe.run(".lesson-bar, .lesson-actions, #cell-2, #cell-7"));
  expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
  expect([...outsideRequests, ...errors]).toEqual([]);
});

test("reading loads little, and edits survive a reload, a reset and a new release", async () => {
  const { page, errors } = await openPage(LESSON, PHONE);
  const lesson = lessonOn(page);
  const button = (name: string) => page.getByRole("button", { name, exact: true });
  await page.locator(".lesson-bar .run:enabled").waitFor();
  const sizes = await page.evaluate(() => performance.getEntries().map((entry) => entry.decodedBodySize ?? 0));
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(300_000);
  expect(page.workers()).toEqual([]);

  const original = await lesson.code(3);
  await lesson.type(3, "// mine");
  await lesson.type(4, "// mine too");
  // The store has taken an edit once a second tab shows it.
  const otherTab = await page.context().newPage();
  await otherTab.goto(addressOf(LESSON));
  await expect.poll(() => lessonOn(otherTab).code(4), SOON).toBe("// mine too");
  await otherTab.close();
  await page.reload();
  await expect.poll(() => lesson.code(3), SOON).toBe("// mine");
  expect(await lesson.state(3)).toBe("Stored output, from before your edit");

  await lesson.press("Reset", 3);
  expect(await lesson.code(3)).toBe(original);
  await lesson.press("Undo reset", 3);
  expect(await lesson.code(3)).toBe("// mine");
  await button("Reset lesson").click();
  await expect.poll(() => lesson.code(3), SOON).toBe(original);
  await button("Undo reset").click();
  expect([await lesson.code(3), await lesson.code(4)]).toEqual(["// mine", "// mine too"]);

  const [download] = await Promise.all([page.waitForEvent("download"), button("Download as a notebook").click()]);
  const { cells } = JSON.parse(readFileSync(await download.path(), "utf8"));
  const [, untouched, edited] = cells.filter(({ cell_type }) => cell_type === "code");
  expect(download.suggestedFilename()).toBe("00-start-here.ipynb");
  expect(edited).toMatchObject({ source: ["// mine"], outputs: [] });
  expect(untouched.outputs).not.toEqual([]);

  // The next release changes one of the edited cells, and has another cell in place of the second.
  const removedId = await lesson.cell(4).getAttribute("data-cell");
  await page.route(addressOf(LESSON), async (route) => {
    const text = await (await route.fetch()).text();
    const body = text.replace(removedId, "another").replace(/(id="cell-3"[^]*?<code>)/, "$1// newer\n");
    await route.fulfill({ body, contentType: "text/html" });
  });
  await page.reload();
  await lesson.cell(3).getByText("The lesson has changed this cell").waitFor();
  expect(await lesson.code(3)).toBe("// mine");
  expect(await page.locator(".leftover-edits pre").textContent()).toBe("// mine too");
  await lesson.press("Reset", 3);
  await expect.poll(() => lesson.code(3), SOON).toBe(`// newer\n${original}`);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE.viewport.width);
  expect(errors).toEqual([]);
});
