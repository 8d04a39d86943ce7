// Each file in golden/ shows a query, its plan after each rule that changed it, and its rows.
// "npm test -- tests/planner/golden -u" rewrites them.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeAll, expect, test, vi } from "vitest";
import { referenceSession } from "../spark/reference.js";
import { rowArrays, sorted } from "../support/spark.js";
import { stepsIn } from "./rule-headers.js";

const { spark, run, saveTables, folder } = referenceSession({
  "spark.sql.shuffle.partitions": 4,
  "spark.sql.adaptive.enabled": true,
});
const GOLDEN = join(import.meta.dirname, "golden");
const MOST_ROWS = 5;

beforeAll(async () => {
  await saveTables();
  await run('a.write.partitionBy("state").saveAsTable("by_state")');
});
afterEach(() => spark.catalog.clearCache());
vi.spyOn(console, "warn").mockImplementation(() => {});

const section = (title: string, body: string) => `-- ${title}\n${body.trimEnd()}\n\n`;

test.each(readdirSync(GOLDEN))("%s", async (name) => {
  const source = readFileSync(join(GOLDEN, name), "utf8").split("\n\n")[0].replace("-- query\n", "");
  const df = await run(source);
  // A write gives no DataFrame to explain, so its file has only the plan that ran.
  const steps = df ? stepsIn(await df.explainString("rules")).map(({ rule, plan }) => section(rule, plan)) : [];
  await df?.collect();
  const physical = spark
    .lastJob()
    .plan.replace(/ Batched: \w+,| DataFilters.*?(?= Partition)|, ReadSchema: struct<.*>|, \[plan_id=\d+\]/g, "");
  const plans = steps.join("") + section("as it ran", physical);
  const rows = df ? sorted(await rowArrays(df)) : [];
  const shown = df
    ? section(
        `${rows.length} rows`,
        rows
          .slice(0, MOST_ROWS)
          .map((row) => JSON.stringify(row))
          .join("\n"),
      )
    : "";
  await expect(
    `${(section("query", source) + plans + shown).replaceAll(folder.root, "").trimEnd()}\n`,
  ).toMatchFileSnapshot(join(GOLDEN, name));
});
