// Where the advisor's findings lead, for local jobs and for logs alike.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { READINGS } from "../../../lib/insight/advisor/readings.js";
import { findRoot } from "../../../lib/workbook/root.js";
import { expectLink } from "./support.js";

const folder = join(findRoot(), "lib/insight/advisor");
const sources = globSync("**/*.ts", { cwd: folder, ignore: ["readings.ts", "finding.ts"] }).map((path) => ({
  path,
  text: readFileSync(join(folder, path), "utf8"),
}));

test.each(Object.entries(READINGS))("%s leads to a heading of a lesson", (_, reading) => expectLink(reading));

test("no rule writes out a link of its own, which the test above would miss", () => {
  const offenders = sources.filter(({ text }) => /\b(lesson|section):/.test(text));
  expect(offenders.map(({ path }) => path)).toEqual([]);
});

test("some rule uses each link", () => {
  const used = sources.flatMap(({ text }) => text.match(/(?<=READINGS\.)\w+/g) ?? []);
  expect(new Set(used)).toEqual(new Set(Object.keys(READINGS)));
});
