import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { execa } from "execa";
import { expect, test } from "vitest";
import { findRoot } from "../../../lib/workbook/root.js";
import { logText, SKEWED } from "../../insight/support/made-up-log.js";
import { scratchFolder } from "../../workbook/support/workbook.js";
import { PHONE } from "../support/browser.js";
import { openPage } from "../support/live-site.js";

const recorded = (name) => join(findRoot(), "data/event-logs", name);
const file = (name, content) => ({ name, mimeType: "", buffer: Buffer.from(content) });

const PLAN = `== Physical Plan ==
CartesianProduct
:- FileScan parquet [a#1] Batched: true, DataFilters: [], Format: Parquet, Location: InMemoryFileIndex(1 paths)[s3a://me:hunter2@lake/a], PartitionFilters: [], PushedFilters: [], ReadSchema: struct<a:int>
+- FileScan parquet [b#2] Batched: true, DataFilters: [], Format: Parquet, Location: InMemoryFileIndex(1 paths)[s3a://lake/b], PartitionFilters: [], PushedFilters: [], ReadSchema: struct<b:int>
`;

/** Waits for the report, and gives its text and its JSON. */
async function reportOn(page) {
  await page.getByText("The report is ready.").waitFor();
  const text = await page.frameLocator("#report iframe").locator("main").innerText();
  const json = await page.locator("#save-json").evaluate(async (link) => (await fetch(link.href)).json());
  return { text, json };
}

test("two logs give the command's report, with links that lead on, and nothing is sent", async () => {
  const { page, outsideRequests, errors } = await openPage("analyze.html");
  const sent = [];
  page.context().on("request", (request) => sent.push(`${request.method()} ${request.url()}`));
  const nights = ["billing-monday.zstd", "billing-tuesday.zstd"].map(recorded);
  const command = execa(process.execPath, ["bin/shufflebook.js", "analyze", ...nights, "--json"]);

  await page.setInputFiles("#files", nights.toReversed());
  expect((await reportOn(page)).json).toEqual(JSON.parse((await command).stdout));
  expect(sent.filter((request) => !/^GET (blob:|\S+\/assets\/[\w/-]+\.js$)/.test(request))).toEqual([]);

  const report = page.frameLocator("#report iframe");
  await report.locator('a[href^="#job-"]:visible').first().click();
  expect(await page.evaluate(() => window.scrollY)).toBeGreaterThan(500);
  const opened = page.context().waitForEvent("page");
  await report.locator('a[href*=".html#"]:visible').first().click();
  expect(await (await opened).locator(":target").innerText()).toMatch(/\w/);

  await page.selectOption("#good-night", "");
  expect((await reportOn(page)).json.baseline).toBeUndefined();
  expect({ outsideRequests, errors }).toEqual({ outsideRequests: [], errors: [] });
});

test("on a phone: a plan, a rolling log, a dropped file, and things that are no log", async () => {
  const { page, errors } = await openPage("analyze.html", PHONE);
  await page.getByText("Or paste a plan").click();
  await page.fill("#plan", PLAN);
  await page.getByRole("button", { name: "Analyze the plan" }).click();
  const plan = await reportOn(page);
  expect(plan.json.findings.map(({ rule }) => rule)).toContain("nested-loop-join");
  expect(JSON.stringify(plan)).not.toContain("hunter2");

  const name = '<img src=x onerror="alert(1)">';
  const log = logText({ name, queries: [{ stages: SKEWED }] });
  const lines = log.split(/(?<=\n)/);
  const parts = [file("events_1_app", lines.slice(0, 20).join("")), file("events_2_app", lines.slice(20).join(""))];
  await page.setInputFiles("#files", parts);
  const rolled = await reportOn(page);
  expect(rolled.text).toContain(name);
  expect(rolled.json.metrics.numTasks).toBe(24);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE.viewport.width);

  // The first parts of two applications are two logs, and not one.
  await page.setInputFiles("#files", [file("events_1_one", log), file("events_1_two", gzipSync(log))]);
  expect((await reportOn(page)).json.baseline.metrics.numTasks).toBe(24);

  const folder = join(scratchFolder().root, "eventlog_v2_app");
  mkdirSync(folder);
  for (const part of parts) writeFileSync(join(folder, part.name), part.buffer);
  await page.setInputFiles("#folder", folder);
  expect((await reportOn(page)).json).toEqual(rolled.json);

  await page.evaluate(
    (bytes) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([new Uint8Array(bytes)], "last night"));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    },
    [...readFileSync(recorded("audit.zstd"))],
  );
  expect((await reportOn(page)).json.findings.length).toBeGreaterThan(0);

  await page.setInputFiles("#files", file("<b>part.parquet", "PAR1 and so on"));
  await page.getByRole("alert").getByText("<b>part.parquet is not a Spark event log. It is a Parquet file.").waitFor();
  expect(await page.locator("#report iframe").count()).toBe(0);
  expect(errors).toEqual([]);
});
