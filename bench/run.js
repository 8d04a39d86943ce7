// Compares Shufflebook with other engines, and checks the targets. docs/performance.md has the method.
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { dirname, join } from "node:path";
import { InvalidArgumentError, Option, program } from "commander";
import { execa } from "execa";
import { findCluster } from "shufflebook";
import { CHECKS } from "./support/checks.js";
import { contest } from "./support/contest.js";
import { FOLDER, provideData, ROOT } from "./support/data.js";
import { EVERYDAY_QUERIES } from "./support/everyday-queries.js";
import { provideOrders } from "./support/orders.js";
import { QUERIES } from "./support/queries.js";
import { speedTargets, sqlTargets } from "./support/targets.js";
import { UNSEEN_QUERIES } from "./support/unseen-queries.js";

const THREADS = 2;
/** The last with a binary for Node 20. It is large, so only those who run this install it. */
const POLARS = "nodejs-polars@0.24.1";
const ENGINES = ["Shufflebook", "DuckDB", "Polars", "Arquero", "Spark"];
const SQL_SUITES = {
  everyday: { title: "Everyday queries", queries: EVERYDAY_QUERIES, limits: { mean: 1.25, worst: 3 } },
  unseen: { title: "Queries written after tuning", queries: UNSEEN_QUERIES, limits: { mean: 1.5 } },
};
const SUITES = ["tickets", ...Object.keys(SQL_SUITES)];

function wholeNumber(text) {
  if (!Number.isInteger(Number(text)) || Number(text) < 1) throw new InvalidArgumentError("Give a whole number.");
  return Number(text);
}

const given = program
  .name("npm run bench --")
  .addOption(new Option("--suites <names...>").choices(SUITES).default(SUITES))
  .option("--lines <count>", "order lines, for the suites in SQL", wholeNumber, 3e6)
  .option(
    "--rows <counts>",
    "numbers of tickets, with commas between",
    (text) => text.split(",").map(wholeNumber),
    [1e6, 1e7],
  )
  .option("--runs <count>", "timed runs of each", wholeNumber, 5)
  .option("--queries <text>", "only the queries whose names hold this", "")
  .addOption(new Option("--engines <names...>").choices(ENGINES).default(ENGINES))
  .option("--arquero-rows <count>", "leave Arquero out above this size, where it takes minutes", wholeNumber, 1e6)
  .addOption(new Option("--checks <names...>").choices([...Object.keys(CHECKS), "none"]).default(Object.keys(CHECKS)))
  .option("--json <path>", "where the results go", join(ROOT, "out", "bench.json"))
  .parse()
  .opts();

async function providePolars() {
  if (existsSync(join(FOLDER, "node_modules", "nodejs-polars"))) return;
  console.error(`› Installing ${POLARS}`);
  mkdirSync(FOLDER, { recursive: true });
  await execa("npm", ["install", "--prefix", FOLDER, "--no-audit", "--no-fund", POLARS]);
}

function contenderFor(name, files, remote) {
  const options = { files, threads: THREADS };
  // The JVM's compiler takes longer to settle than V8's.
  if (name === "Spark") return { module: "shufflebook", options: { ...options, remote }, warmUpMilliseconds: 10_000 };
  return { module: name.toLowerCase(), options, flags: name === "Arquero" ? ["--max-old-space-size=12000"] : [] };
}

const printRow = (cells) => console.log(`| ${cells.join(" | ")} |`);
const printHeader = (cells) => [cells, cells.map(() => "---")].forEach(printRow);
const whole = (number) => Math.round(number).toLocaleString("en-US");
const resultText = ({ median, fastest, slowest, peakBytes }) =>
  `${whole(median)} (${whole(fastest)}–${whole(slowest)})${peakBytes ? `, ${whole(peakBytes / 1e6)} MB` : ""}`;

const hasTickets = given.suites.includes("tickets");
if (hasTickets && given.engines.includes("Polars")) await providePolars();
const remote = given.engines.includes("Spark") && (await findCluster());
const queries = Object.keys(QUERIES).filter((name) => name.includes(given.queries) && !QUERIES[name].isOursAlone);
const sizes = {};
for (const rows of hasTickets && queries.length > 0 ? given.rows : []) {
  const files = await provideData(rows);
  const names = given.engines.filter(
    (name) => (name !== "Spark" || remote) && (name !== "Arquero" || rows <= given.arqueroRows),
  );
  const contenders = Object.fromEntries(names.map((name) => [name, contenderFor(name, files, remote)]));
  console.log(`\n${whole(rows)} rows: median milliseconds (fastest–slowest), and peak memory\n`);
  printHeader(["Query", ...names]);
  sizes[rows] = {};
  for (const query of queries) {
    sizes[rows][query] = await contest(query, contenders, given.runs);
    printRow([query, ...Object.values(sizes[rows][query]).map(resultText)]);
  }
}

/** Neither DuckDB nor the Spark that PySpark installs comes with Avro. */
function sqlEnginesFor({ reads, writes }) {
  const able = (reads ?? writes) === "avro" ? ["Shufflebook"] : ["Shufflebook", "DuckDB", remote && "Spark"];
  return given.engines.filter((name) => able.includes(name));
}

function sqlContenderFor(name, files) {
  const contender = contenderFor(name, files, remote);
  return { ...contender, module: `${contender.module}-sql`, script: "everyday-process.js" };
}

async function runSqlSuite({ title, queries: all }) {
  const chosen = Object.entries(all).filter(([name]) => name.includes(given.queries));
  const results = {};
  if (chosen.length === 0) return results;
  const files = await provideOrders(given.lines);
  const columns = sqlEnginesFor({});
  console.log(
    `\n${title}, ${whole(given.lines)} order lines: median milliseconds (fastest–slowest), and peak memory\n`,
  );
  printHeader(["Query", ...columns, "Times DuckDB"]);
  const sampleAnswers = new Set();
  for (const [name, query] of chosen) {
    const contenders = Object.fromEntries(
      sqlEnginesFor(query).map((engine) => [engine, sqlContenderFor(engine, files)]),
    );
    const by = await contest(name, contenders, given.runs);
    results[name] = by;
    if (query.reads ?? query.writes) for (const { answer } of Object.values(by)) sampleAnswers.add(answer);
    if (sampleAnswers.size > 1) throw new Error(`"${name}" gives other rows than the formats before it.`);
    const ratio = by.Shufflebook && by.DuckDB ? (by.Shufflebook.median / by.DuckDB.median).toFixed(1) : "";
    printRow([name, ...columns.map((engine) => (by[engine] ? resultText(by[engine]) : "")), ratio]);
  }
  return results;
}

const targets = speedTargets(sizes);
const sqlResults = {};
for (const [name, suite] of Object.entries(SQL_SUITES).filter(([each]) => given.suites.includes(each))) {
  sqlResults[name] = await runSqlSuite(suite);
  targets.push(...sqlTargets(suite.title, sqlResults[name], suite.limits));
}
for (const name of given.checks) targets.push(...((await CHECKS[name]?.(given)) ?? []));
console.log();
printHeader(["Measure", "Measured", "Target", "Met"]);
for (const { name, measured, target, met } of targets)
  printRow([name, measured.toFixed(2), target, met ? "yes" : "no"]);

const machine = { processor: cpus()[0]?.model, cores: availableParallelism(), node: process.version };
mkdirSync(dirname(given.json), { recursive: true });
writeFileSync(
  given.json,
  `${JSON.stringify({ machine, threads: THREADS, runs: given.runs, sizes, ...sqlResults, targets }, null, 2)}\n`,
);
