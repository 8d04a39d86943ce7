// The measurements that need no other engine. Each gives its targets.
import { execa, execaNode } from "execa";
import { F, SparkSession } from "shufflebook";
import { contest, enter, median } from "./contest.js";
import { provideData } from "./data.js";
import { peakBytes } from "./peak-memory.js";
import { UNSPILLABLE_QUERIES } from "./queries.js";
import { atLeast, atMost } from "./targets.js";

/** Its ratio lies near its target, so it takes more runs. */
async function scaling({ rows, runs }) {
  const files = await provideData(Math.max(...rows));
  const on = (threads) => ({ module: "shufflebook", options: { files, threads } });
  const { one, two } = await contest("CSV scan and group", { one: on(1), two: on(2) }, 3 * runs);
  return [atLeast("Two executors against one: times faster, CSV scan and group", one.median / two.median, 1.6)];
}

async function firstAnswer() {
  const start = performance.now();
  const script = execaNode(new URL("first-answer.js", import.meta.url));
  await new Promise((resolve) => script.stdout.once("data", resolve));
  const milliseconds = performance.now() - start;
  await script;
  return milliseconds;
}

/** The whole job's time over its tasks, each of which reads a row or two from a shuffle. */
async function timeOfTask(spark) {
  const start = performance.now();
  await spark.range(0, 400, 1, 200).groupBy("id").agg(F.count("*")).write.format("noop").save();
  return (performance.now() - start) / spark.lastJob().metrics.numTasks;
}

async function overhead({ runs }) {
  const repeated = async (count, measure) => {
    const times = [];
    for (let run = 0; run < count; run++) times.push(await measure());
    return median(times.slice(-runs));
  };
  const start = await repeated(runs, firstAnswer);
  const spark = SparkSession.builder().master("local[2]").config("spark.sql.adaptive.enabled", false).create();
  const task = await repeated(runs + 5, () => timeOfTask(spark));
  await spark.stop();
  return [
    atMost("Seconds from process start to the first answer", start / 1000, 1),
    atMost("Milliseconds a task, at 200 partitions", task, 1),
  ];
}

const FULL_ROWS = 22_000_000;

/** The sort's 200 partitions would each fit in memory, so it gets two, which must spill. */
const SPILLING = {
  "group by a key for each row": {},
  sort: { "spark.sql.shuffle.partitions": 2 },
  "big join on a string": {},
};

/** With these, a task has a budget of 256 MB, and one task gets all the rows. */
const BUDGET_BYTES = 2 ** 28;
const ONE_BUDGET = {
  "spark.executor.memory": "256m",
  "spark.memory.fraction": 1,
  "spark.sql.shuffle.partitions": 1,
  "spark.ui.showConsoleProgress": false,
};

/** Runs a query, and prints whether it was refused, and how far it raised the resident memory of this process. */
export async function runWithinBudget(query, rows) {
  const builder = SparkSession.builder().master("local[1]");
  for (const [key, value] of Object.entries(ONE_BUDGET)) builder.config(key, value);
  const spark = builder.create();
  const run = (count) => spark.sql(UNSPILLABLE_QUERIES[query](count)).write.format("noop").save();
  await run(1000);
  const before = process.memoryUsage.rss();
  const isRefused = await run(rows).then(
    () => false,
    (error) => /UNABLE_TO_ACQUIRE_MEMORY|BROADCAST_TOO_LARGE/.test(error.message) || Promise.reject(error),
  );
  console.log(JSON.stringify({ isRefused, bytes: peakBytes() - before }));
  await spark.stop();
}

/** The first size fits the budget, the second is a little over it, and the third far over. */
const UNSPILLABLE_ROWS = [4_000_000, 8_000_000, FULL_ROWS];

async function unspillable() {
  const targets = [];
  for (const query of Object.keys(UNSPILLABLE_QUERIES)) {
    for (const rows of UNSPILLABLE_ROWS) {
      // Each run has a process of its own, so that the peak is its own.
      const script = `(await import(${JSON.stringify(import.meta.url)})).runWithinBudget("${query}", ${rows})`;
      const { stdout } = await execa(process.execPath, ["--input-type=module", "--eval", script]);
      const { isRefused, bytes } = JSON.parse(stdout);
      const name = `${rows.toLocaleString("en-US")} rows: times the budget, ${query} (${isRefused ? "refused" : "ran"})`;
      targets.push(atMost(name, bytes / BUDGET_BYTES, 2));
    }
  }
  return targets;
}

async function memory() {
  const files = await provideData(FULL_ROWS);
  const targets = [];
  for (const [query, own] of Object.entries(SPILLING)) {
    const options = { files, threads: 2, settings: { "spark.executor.memory": "256m", ...own } };
    const { ask, leave } = await enter("memory", { module: "shufflebook", options }, query);
    const time = await ask("time");
    const peak = await ask("peakBytes");
    const spilled = await ask("spilledBytes");
    await leave();
    const how = `${(time / 1000).toFixed(1)} s, ${Math.round(spilled / 1e6)} MB spilled`;
    targets.push(atMost(`22,000,000 rows: GB resident, ${query} (${how})`, peak / 1e9, 1.5));
  }
  return [...targets, ...(await unspillable())];
}

export const CHECKS = { scaling, overhead, memory };
