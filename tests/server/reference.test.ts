// The reference cases through both backends. tests/spark compares the local engine with what PySpark recorded for them.
// That covers every case, so the usual run sends only a share of them to a live Spark.
import { readdirSync, rmSync } from "node:fs";
import { basename } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { attempt, readCases, schemaOf } from "../spark/reference.js";
import { semanticQuestions } from "../spark/semantic-questions.js";
import { oneIn } from "../support/thorough.js";
import { bothSessions, exchangesOf, hasUnorderedKeys, rowsOf } from "./support/both.js";

const { local, remote, expectSame } = bothSessions();
beforeAll(async () => {
  for (const session of [local, remote]) await session.saveTables();
});

const { scenarios } = readCases("reference/plans.json");
const usesJavaScript = ({ source }) => /udf|\.rdd/.test(source);

const forBothBackends = scenarios.filter((each) => !usesJavaScript(each));

test.each(oneIn(8, forBothBackends))("$name", async ({ source, conf, plan, rows, shuffles }) => {
  const recordCounts = [];
  await expectSame(conf, async ({ spark, run }) => {
    const df = await run(source);
    const exchanges = await exchangesOf(df);
    // Where a skewed partition is cut depends on byte counts, which may differ.
    const partitions = plan.includes("skew=true") || (await df.getNumPartitions());
    const found = await rowsOf(df);
    const { metrics, plan: ran } = spark.lastJob();
    recordCounts.push(metrics.shuffleRecordsWritten);
    const areCountsComparable = !ran.includes("InMemoryTableScan") && !exchanges.some(hasUnorderedKeys);
    // Without recorded rows, which ones come may depend on the partitions.
    return {
      schema: await schemaOf(df),
      exchanges,
      partitions,
      records: areCountsComparable ? metrics.shuffleRecordsWritten : "not compared",
      rows: rows || !/limit|sample|rand|dropDup/.test(source) ? found : found.length,
    };
  });
  if (shuffles.some((shuffle) => shuffle.records > 0) && !source.includes("createDataFrame"))
    expect(Math.min(...recordCounts)).toBeGreaterThan(0);
});

test.each(scenarios.filter(usesJavaScript))("$name is refused", async ({ source }) => {
  await expect(remote.run(source).then((df) => df.collect())).rejects.toThrow("UNSUPPORTED_CONNECT_FEATURE");
});

const questions = new Map([local, remote].map((session) => [session, semanticQuestions(session)]));

test.each(oneIn(8, readCases("reference/semantics.json").cases))("$name", async (expected) => {
  await expectSame(expected.conf, (session) =>
    attempt(async () => {
      const df = await questions.get(session)(expected);
      return { schema: (await schemaOf(df)).map((field) => field.slice(0, 2)), rows: await rowsOf(df) };
    }),
  );
});

const { splits, writes } = readCases("reference/layouts.json");

test.each(oneIn(8, splits))("input splits: $name", async ({ conf, source }) => {
  await expectSame(conf, async ({ run }) => (await (await run(source)).partitionSizes()).sort());
});

const writesOfFiles = writes.filter(({ source }) => !source.includes("saveAsTable"));

test.each(oneIn(8, writesOfFiles))("files written: $name", async ({ conf, source }) => {
  await expectSame(conf, async ({ run, folder }) => {
    rmSync(folder.path("w"), { recursive: true, force: true });
    await run(source);
    const paths = readdirSync(folder.path("w"), { recursive: true }).filter((path) =>
      basename(path).startsWith("part-"),
    );
    // Where sampled ranges fall may differ, and with that which task writes a folder.
    return paths.map((path) => path.replace(/part-\d+-[\da-f-]{36}/, "")).sort();
  });
});
