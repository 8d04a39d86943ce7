// The lessons on real Spark: lesson 19 through the server, and every PySpark and SQL snippet in PySpark.
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, delimiter, join } from "node:path";
import { gzipSync } from "node:zlib";
import { execa } from "execa";
import { globSync } from "tinyglobby";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { SparkSession, startDatabase } from "../../lib/index.js";
import { DERIVED_DATA } from "../../lib/workbook/data/derived-folders.js";
import { ensureData, regenerateData } from "../../lib/workbook/data/workbook-data.js";
import { executeNotebook } from "../../lib/workbook/notebooks/execute.js";
import { findLessons, readLesson } from "../../lib/workbook/notebooks/lessons.js";
import { joined } from "../../lib/workbook/notebooks/notebook.js";
import { findRoot } from "../../lib/workbook/root.js";
import { approximately, sorted, testFolder } from "../support/spark.js";
import { lessonFolder, scaledCell } from "../workbook/support/lesson-data.js";
import { server } from "./support/both.js";
import { snippetsOf } from "./support/snippets.js";
import { SQL_CLAIMS, SQL_SETTINGS } from "./support/sql-claims.js";

const root = findRoot();
const { folder: lessonRoot, provideTicketsFor } = lessonFolder(root);

test("lesson 19 runs against the server, and never shows the token", async () => {
  const [path] = findLessons(root, ["19"]);
  await provideTicketsFor(path);
  const lesson = await readLesson(root, path);
  const scaled = lesson.cells.map((cell) => ({ ...cell, source: scaledCell(path, joined(cell.source)) }));
  vi.stubEnv("SPARK_REMOTE", server.url);
  const { cells } = await executeNotebook({ ...lesson, cells: scaled }, { root: lessonRoot, path, quick: true });
  vi.unstubAllEnvs();
  const shown = JSON.stringify(cells.flatMap(({ outputs }) => outputs ?? []));
  expect(shown).toMatch(/Apache Spark 4[^]*unavailable[^]*a UDF is refused/);
  expect(shown).not.toContain(server.token);
});

const exchanges = (count) => (printed) => printed.split("Exchange").length - 1 === count;
const has = (pattern) => (printed) => pattern.test(printed);

/** What a snippet's comments, or the text around it, say that it prints. */
const CLAIMS = {
  "00": exchanges(1),
  "01": has(/\n1\n$/),
  "02": exchanges(1),
  "04": (printed) => /BroadcastHashJoin[^]*sizeInBytes/.test(printed) && !/ Exchange/.test(printed),
  "05": has(/BroadcastHashJoin[^]*INSET[^]*dynamicpruning[^]*might_contain/),
  "06": (printed) => exchanges(0)(printed) && printed.split("Bucketed: true").length === 3,
  "08": (printed) => Number(printed) > 1,
  "09": has(/PartitionFilters: \[.*month.* = 3.*struct<Vehicle Make:string>/),
  11: has(/\| *NY\|[^]*BroadcastHashJoin[^]*\nTrue\nTrue\n$/),
  12: has(/isFinalPlan=true[^]*AQEShuffleRead coalesced[^]*isFinalPlan=false[^]*BroadcastHashJoin/),
  14: has(/partial_count/),
  15: has(/BroadcastHashJoin[^]*\['Passenger', 'Commercial', 'Passenger', 'Taxi'\]/),
  16: has(/^1000$/m),
  17: has(/StringStartsWith/),
  18: has(/^3\n[^]*numPartitions=4/),
  19: exchanges(1),
  22: has(/BLANKPLATE\|14000[^]*\nTrue\n$/),
  23: has(/BroadcastNestedLoopJoin[^]*BroadcastHashJoin[^]*\nTrue\nTrue\nTrue\n[^]*EqualTo\(id,7000005000\)/),
  24: has(/^True\nTrue True\nTrue True\n[^]*BroadcastNestedLoopJoin[^]*BroadcastHashJoin/),
  25: has(/dynamicpruningexpression[^]*dynamicpruningexpression[^]*might_contain/),
  26: (printed) => exchanges(0)(printed) && printed.split("from_json").length === 2 && /(\nTrue){3}\n$/.test(printed),
  27: (printed) => exchanges(2)(printed) && !printed.includes("Expand") && /(\nTrue){5}\n$/.test(printed),
  28: has(/^64\n10\n$/),
  29: has(/^(\d+)\n\1\n$/),
  30: (printed) => /^True\n[^]*dynamicpruningexpression/.test(printed) && !/NestedLoop|Expand/.test(printed),
};

/** The interpreter of the environment that holds this Spark, or else the machine's own. */
const python = () => [join(server.home, "../../../../bin/python")].find(existsSync) ?? "python3";

const snippets = {};
for (const path of findLessons(root)) snippets[basename(path).slice(0, 2)] = await snippetsOf(root, path);

const lessons = Object.keys(snippets).sort();
const lessonsWithSql = lessons.filter((lesson) => snippets[lesson].sqlFenceCount > 0 || lesson in SQL_CLAIMS);

/** What run_snippets.py needs to know of a lesson. */
const jobFor = (lesson) => ({
  python: snippets[lesson].python,
  sql: snippets[lesson].sqlBlocks.flat(),
  compared: SQL_CLAIMS[lesson]?.flatMap(({ sameAs }) => sameAs ?? []) ?? [],
});

const comparable = (rows) =>
  sorted(rows.map((row) => row.map((value) => approximately(typeof value === "bigint" ? Number(value) : value))));

/** Holds each query that ran to its claim. `pysparkRows` has the rows of each `sameAs`. */
function expectClaims(queries, claims, pysparkRows) {
  expect(queries.length, "The number of queries, each of which needs a claim").toBe(claims.length);
  for (const [index, claim] of claims.entries()) {
    const { rows, finalPlan } = queries[index];
    const isExplain = String(rows[0]?.[0]).includes("== Physical Plan ==");
    const plan = isExplain ? rows[0][0] : queries[index].plan;
    const name = `Query ${index + 1}`;

    expect(Object.keys(claim), name).not.toEqual([]);
    expect(rows.length, name).toBeGreaterThan(0);
    const wanted = pysparkRows[claim.sameAs];
    if (claim.isEstimate) expect(Math.abs(Number(rows[0][0]) / wanted[0][0] - 1), name).toBeLessThan(0.05);
    else if (claim.sameAs) expect(comparable(rows), name).toEqual(comparable(wanted));
    if (claim.rows) expect(comparable(rows), name).toEqual(comparable(claim.rows));
    if ("countAbove" in claim) expect(Number(rows[0][0]), name).toBeGreaterThan(claim.countAbove);
    if (claim.plan) expect(plan, name).toMatch(claim.plan);
    if (claim.lacks) expect(plan, name).not.toMatch(claim.lacks);
    if (claim.finalPlan) expect(finalPlan, name).toMatch(claim.finalPlan);
    if ("shuffles" in claim) expect(plan.match(/\bExchange/g) ?? [], `${name}: ${plan}`).toHaveLength(claim.shuffles);
  }
}

/** The address of an embedded PostgreSQL that holds the same table as the Derby of run_snippets.py. */
async function databaseOfTickets(spark) {
  const database = await startDatabase();
  onTestFinished(() => database.stop());
  const tickets = spark.createDataFrame([[100], [200], [900]], "id BIGINT");
  await tickets.write.mode("overwrite").jdbc(database.url, "shufflebook_tickets");
  return database.url;
}

/** Runs the statements on our own engine, as run_snippets.py does on Spark. */
async function runOnOurEngine(statements, folder) {
  const settings = { ...SQL_SETTINGS, "spark.sql.warehouse.dir": folder.path() };
  const spark = SparkSession.builder().master("local[2]").config(settings).create();
  onTestFinished(() => spark.stop());
  const needsDatabase = statements.some(({ text }) => text.includes("YOUR_URL"));
  const url = needsDatabase ? await databaseOfTickets(spark) : "";

  const queries = [];
  for (const { text, isQuery } of statements) {
    const df = spark.sql(text.replace("YOUR_URL", url).replace("path '", `path '${folder.root}/`));
    await df;
    if (!isQuery) continue;
    const plan = await df.explainString();
    const rows = (await df.collect()).map((row) => Object.values(row));
    queries.push({ plan, rows, finalPlan: await df.explainString() });
  }
  return queries;
}

describe("the snippets", () => {
  const folder = testFolder();
  const results = {};

  beforeAll(async () => {
    await regenerateData(folder.root, { rows: 10_000, seed: 1 });
    cpSync(join(root, "data/plate_types.csv"), folder.path("data/plate_types.csv"));
    await ensureData(folder.root, DERIVED_DATA);
    mkdirSync(folder.path("out/01-gzip"), { recursive: true });
    writeFileSync(
      folder.path("out/01-gzip/part-0.txt.gz"),
      gzipSync(readFileSync(folder.path("data/parking/2016.csv"))),
    );

    const libraries = [
      join(server.home, "python"),
      ...globSync("python/lib/*.zip", { cwd: server.home, absolute: true }),
    ];
    const env = {
      SPARK_HOME: server.home,
      SPARK_REMOTE: undefined,
      SPARK_LOCAL_IP: "127.0.0.1",
      PYSPARK_PYTHON: python(),
      PYTHONPATH: libraries.join(delimiter),
      ...(server.javaHome && { JAVA_HOME: server.javaHome }),
    };
    // A process has either a session of its own or one on a server.
    const { 19: remote, ...classic } = Object.fromEntries(lessons.map((lesson) => [lesson, jobFor(lesson)]));
    // PySpark sends a token without TLS only to the name "localhost".
    const url = server.url.replace("127.0.0.1", "localhost");
    for (const job of [{ lessons: classic }, { lessons: { 19: remote }, url }]) {
      const script = join(import.meta.dirname, "support/run_snippets.py");
      const input = JSON.stringify({ ...job, sqlSettings: SQL_SETTINGS });
      await execa(python(), [script], { cwd: folder.root, env, input, timeout: 420_000 });
      Object.assign(results, JSON.parse(readFileSync(folder.path("results.json"), "utf8")));
    }
  }, 900_000);

  test.each(lessons)("the PySpark of lesson %s runs, and prints what it claims", (lesson) => {
    const { printed, error } = results[lesson].python;
    expect(error).toBeNull();
    expect(snippets[lesson].python.trim().split("\n").length).toBeGreaterThan(2);
    if (lesson in CLAIMS) expect(printed).toSatisfy(CLAIMS[lesson]);
  });

  describe.each(lessonsWithSql)("the SQL of lesson %s", (lesson) => {
    const { sqlBlocks, sqlFenceCount } = snippets[lesson];
    const claims = SQL_CLAIMS[lesson] ?? [];

    test("runs on Spark, every block of it, and does what it claims", () => {
      expect(sqlBlocks, "The blocks that are run").toHaveLength(sqlFenceCount);
      const unproven = sqlBlocks.filter((statements) => !statements.some(({ isQuery }) => isQuery));
      expect(unproven, "The blocks with no query to make a claim about").toEqual([]);

      const { queries, error } = results[lesson].sql;
      expect(error).toBeNull();
      expectClaims(queries, claims, results[lesson].python.rows);
    });

    test("does the same on our engine", async () => {
      expectClaims(await runOnOurEngine(sqlBlocks.flat(), folder), claims, results[lesson].python.rows);
    });
  });
});
