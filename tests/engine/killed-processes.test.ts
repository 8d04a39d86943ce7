import { cpSync, existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { SparkSession } from "../../lib/index.js";
import { findRoot } from "../../lib/workbook/root.js";
import { rowArrays, testFolder, testSession } from "../support/spark.js";
import { writers } from "../../lib/platform/node/index.js";
import { IS_THOROUGH } from "../support/thorough.js";

const { path, file } = testFolder();
const warehouse = path("warehouse");
const scratch = path("scratch");
const settings = { "spark.sql.warehouse.dir": warehouse, "spark.local.dir": scratch, "spark.master": "local[1]" };
const spark = testSession(settings);

const argumentsFor = (script) => [
  "--expose-gc",
  "--input-type=module",
  "--eval",
  `import fs from "node:fs";
   import { syncBuiltinESMExports } from "node:module";
   import { F, SparkSession } from "shufflebook";
   const spark = SparkSession.builder().config(${JSON.stringify(settings)}).create();
   ${script}`,
];
const run = (script) => execa(process.execPath, argumentsFor(script), { cwd: findRoot(), reject: false });

const rowsOf = (start, end) =>
  `spark.range(${start}, ${end}, 1, 1).withColumn("part", F.col("id").mod(2)).write.partitionBy("part")`;
const idsIn = async (df) => (await rowArrays(df.select("id").orderBy("id"))).flat();
const hiddenIn = (folder) => readdirSync(folder).filter((name) => name.startsWith("."));

async function saveOld(table) {
  await spark
    .range(0, 2, 1, 1)
    .selectExpr("id", "id % 2 AS part")
    .write.partitionBy("part")
    .mode("overwrite")
    .saveAsTable(table);
  return join(warehouse, table);
}

describe.skipIf(process.platform === "win32")("a process that is killed", () => {
  // commits.test.ts kills every kind of write after every rename, in processes too light to have a session.
  test("between the renames of a table's overwrite leaves the old rows", async () => {
    await saveOld("t");
    const killed = await run(`const rename = fs.renameSync;
      fs.renameSync = (...paths) => (rename(...paths), process.kill(process.pid, "SIGKILL"));
      syncBuiltinESMExports();
      await ${rowsOf(2, 4)}.mode("overwrite").saveAsTable("t");`);
    expect(killed.signal).toBe("SIGKILL");
    expect([await idsIn(spark.table("t")), hiddenIn(warehouse)]).toEqual([[0, 1], []]);
  });

  test("in mid-job leaves the old rows, and the next session removes its files", async () => {
    const folder = await saveOld("u");
    const killed = run(`const kill = F.udf(() => process.kill(process.pid, "SIGKILL"));
      await spark.range(9).repartition(2).select(kill("id")).write.mode("overwrite").parquet(${JSON.stringify(folder)});`);
    const { pid } = killed;
    await killed;
    const leftovers = () =>
      [...readdirSync(scratch), ...hiddenIn(warehouse)].filter((name) => name.includes(`-${pid}-`));
    expect(leftovers()).toHaveLength(2);
    const next = SparkSession.builder().config(settings).create();
    expect(await idsIn(next.table("u"))).toEqual([0, 1]);
    await next.stop();
    expect(leftovers()).toEqual([]);
  });

  test("a disk that takes no more leaves the old rows, and the error says why", async () => {
    const folder = await saveOld("v");
    const script = argumentsFor(`await ${rowsOf(0, 500_000)}.mode("overwrite").csv(${JSON.stringify(folder)});`);
    const { stderr } = await execa("sh", ["-c", 'ulimit -f 100 && exec "$@"', "sh", process.execPath, ...script], {
      cwd: findRoot(),
      reject: false,
    });
    expect(stderr).toMatch(/SparkError.*file too large/);
    expect([await idsIn(spark.table("v")), hiddenIn(warehouse)]).toEqual([[0, 1], []]);
  });
});

test("a journal of format version 1 is undone, unless it leads out of its folder", async () => {
  const staging = `.t-${writers.owner}-${crypto.randomUUID()}`;
  const journal = (moves) => file(`${JSON.stringify({ version: 1, moves })}\n`, `journal/${staging}.journal`);
  cpSync(await saveOld("w"), path(`journal/${staging}-previous-0`), { recursive: true });
  file("", "outside");
  journal([["t", "../outside"]]);
  await expect(spark.read.parquet(path("journal/t")).count()).rejects.toThrow("PATH_NOT_FOUND");
  expect(existsSync(path("outside"))).toBe(true);
  rmSync(journal([]));
  journal([["t", `${staging}-previous-0`]]);
  expect(await idsIn(spark.read.parquet(path("journal/t")))).toEqual([0, 1]);
});

test.each(["package.json", ".git"])("a folder with a %s is not overwritten", async (name) => {
  const marker = file("", `project of ${name}/${name}`);
  writeFileSync(marker, "mine");
  await expect(spark.range(1).write.mode("overwrite").parquet(join(marker, ".."))).rejects.toThrow("delete a project");
});

test("two processes share a warehouse and a scratch folder, and lose nothing", async () => {
  await saveOld("both");
  const worker = (first) =>
    run(`for (let id = ${first}; id < ${first + 20}; id += 2) {
           await spark.range(id, id + 2).repartition(2).write.mode("overwrite").saveAsTable("own${first}");
           await spark.table("own${first}").withColumn("part", F.col("id").mod(2)).write.partitionBy("part").mode("append").saveAsTable("both");
         }`);
  expect((await Promise.all([2, 22].map(worker))).map(({ stderr }) => stderr)).toEqual(["", ""]);
  expect(await idsIn(spark.table("both"))).toEqual([...Array(42).keys()]);
});

test.skipIf(process.platform !== "linux" || !IS_THOROUGH)(
  "a thousand jobs leave no memory, threads, open files or scratch files behind",
  async () => {
    const { stdout, stderr } = await run(`
    async function usageAfter(jobs) {
      for (let job = 0; job < jobs; job++) await spark.range(0, 9, 1, 2).groupBy(F.col("id").mod(job + 1)).count().coalesce(1).collect();
      gc();
      const own = fs.readdirSync(${JSON.stringify(scratch)}, { recursive: true }).filter((name) => name.includes("-" + process.pid + "-"));
      const counts = [own, fs.readdirSync("/proc/self/task"), fs.readdirSync("/proc/self/fd")].map(({ length }) => length);
      return { counts, bytes: process.memoryUsage().heapUsed + process.memoryUsage().external };
    }
    spark.conf.set("spark.sql.shuffle.partitions", 2);
    // The first thousand fill the history of jobs. The heap grows a little in the second too, and is level from then on.
    await usageAfter(1000);
    console.log(JSON.stringify([await usageAfter(1000), await usageAfter(1000)]));`);
    expect(stderr).toBe("");
    const [before, after] = JSON.parse(stdout);
    expect(after.counts).toEqual(before.counts);
    expect(after.bytes / before.bytes).toBeLessThan(1.05);
  },
);
