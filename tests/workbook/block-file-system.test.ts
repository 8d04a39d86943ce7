import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test, vi } from "vitest";
import { BlockFileSystem } from "../../lib/index.js";
import { rowArrays, testFolder, testSession } from "../support/spark.js";

const BLOCK = 100_000;
const spark = testSession({ "spark.sql.files.maxPartitionBytes": BLOCK, "spark.locality.wait": "600s" });
const { path, file } = testFolder();
const text = `n\n${Array.from({ length: 100_000 }, (_, n) => n).join("\n")}\n`;
const numbers = file(text, "numbers.csv");
const total = async (stored) =>
  (await rowArrays(spark.read.csv(stored, { header: true, schema: "n LONG" }).selectExpr("sum(n)")))[0][0];
const SUM = 4_999_950_000;

function filled(options) {
  const folder = path();
  const files = BlockFileSystem.format(folder, { blockSize: BLOCK, ...options });
  return { folder, files, stored: files.put(numbers) };
}

test("a file is cut into real blocks, each on three nodes", async () => {
  const { folder, files, stored } = filled({ nodes: 5 });
  const blocks = files.blocks();
  expect(blocks.map(({ nodes }) => nodes.length)).toEqual(Array(6).fill(3));
  expect(blocks.map(({ block, nodes }) => readFileSync(`${folder}/node-${nodes[2]}/${block}`, "utf8")).join("")).toBe(
    text,
  );
  expect(await total(stored)).toBe(SUM);
  expect(await spark.read.csv(stored, { header: true, inferSchema: true }).schema()).toMatchObject([
    { name: "n", type: "int" },
  ]);
  expect(await spark.sparkContext.textFile(stored, 3).count()).toBe(100_001);
  expect(await total(files.put(file(gzipSync(text), "numbers.csv.gz")))).toBe(SUM);
});

test("tasks go to their blocks, and read remotely what no executor's node has", async () => {
  await total(filled({ nodes: 2, replication: 1 }).stored);
  const near = spark.lastJob();
  expect(near.stages[0].tasks.map(({ executor }) => executor)).toEqual([0, 1, 0, 1, 0, 1]);
  expect(near.metrics.localBytesRead).toBe(text.length);
  expect(near.metrics.remoteBytesRead).toBeLessThan(text.length / 20);

  const { files, stored } = filled({ nodes: 3 });
  files.loseNodes(0, 1);
  expect(await total(stored)).toBe(SUM);
  expect(spark.lastJob().metrics.localBytesRead).toBe(0);
});

const impatient = testSession({ "spark.sql.files.maxPartitionBytes": BLOCK, "spark.locality.wait": 0 });

test("with no locality wait, an idle executor takes a task whose block is elsewhere", async () => {
  const { stored } = filled({ nodes: 1 });
  const executors = async (session) => {
    await session.read.text(stored).count();
    return new Set(session.lastJob().stages[0].tasks.map(({ executor }) => executor)).size;
  };
  expect([await executors(spark), await executors(impatient)]).toEqual([1, 2]);
});

test("lost replicas are made again, and a block with none is named", async () => {
  const { files, stored } = filled({ nodes: 6 });
  files.loseNodes(0, 1);
  const short = files.blocks().reduce((sum, { nodes }) => sum + 3 - nodes.length, 0);
  expect([files.reReplicate(), files.reReplicate()]).toEqual([short, 0]);
  expect(await total(stored)).toBe(SUM);

  files.loseNodes(...files.blocks()[0].nodes);
  const missing = files.blocks().filter(({ nodes }) => nodes.length === 0);
  await expect(total(stored)).rejects.toThrow(
    new RegExp(`BLOCK_MISSING.*(${missing.map(({ block }) => block).join("|")}) of numbers.csv`),
  );
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  files.show();
  expect(log.mock.lastCall[0]).toMatch(/node 0 \(lost\)[^]*blk_0.*missing/);
  log.mockRestore();
});

test("nothing but a block file system is wiped, and mistakes are explained", async () => {
  const { folder, files, stored } = filled({});
  expect(() => files.put(numbers)).toThrow("already");
  expect(() => files.put(numbers, { name: "../out" })).toThrow("slash");
  expect(() => files.put(numbers, { name: "b", blockSize: "1" })).toThrow("Make them larger");
  expect(() => files.loseNodes(9)).toThrow("no live node 9");
  await expect(spark.read.parquet(stored).count()).rejects.toThrow("Only CSV, JSON and text");
  await expect(spark.range(1).write.csv(stored)).rejects.toThrow("put()");
  writeFileSync(`${folder}/names/numbers.csv.json`, '{"version":2}');
  await expect(total(stored)).rejects.toThrow("later Shufflebook");

  expect(BlockFileSystem.format(folder).blocks()).toEqual([]);
  file("mine", "own/names/list.txt");
  expect(() => BlockFileSystem.format(path("own"))).toThrow("is not a block file system");
  expect(readdirSync(path("own/names"))).toEqual(["list.txt"]);
});
