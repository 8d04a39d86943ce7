import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { testFolder, testSession } from "../support/spark.js";

const spark = testSession();
const { file } = testFolder();

test("the plans in docs/architecture.md are those of its query", async () => {
  const page = readFileSync(new URL("../../docs/architecture.md", import.meta.url), "utf8");
  const blocksOf = (language) =>
    [...page.matchAll(new RegExp("```" + language + "\n(.*?)\n```", "gs"))].map(([, text]) => text);
  const tickets = spark.read.schema("state STRING, type STRING, fine INT").csv(file("NY,PAS,65\n"));
  const df = new Function("tickets", `return ${blocksOf("ts")[0]}`)(tickets);

  const section = async (mode, title) => (await df.explainString(mode)).split(`== ${title} ==\n`)[1].split("\n\n")[0];
  const analyzed = (await section("extended", "Analyzed Logical Plan")).split("\n").slice(1).join("\n");
  const optimized = await section("extended", "Optimized Logical Plan");
  spark.conf.set("spark.sql.adaptive.enabled", false);
  const physical = (await section("simple", "Physical Plan")).replace(/, \[plan_id=\d+\]| Batched: .*/g, "").trimEnd();
  expect(blocksOf("text")).toEqual([analyzed, optimized, physical]);
});
