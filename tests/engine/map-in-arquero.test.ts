import { op } from "arquero";
import { expect, test } from "vitest";
import { testSession } from "../support/spark.js";

const spark = testSession();
const numbers = spark.range(0, 100_000, 1, 2);

test("a plain function gets each whole partition, with Arquero's verbs and the values passed beside it", async () => {
  const summed = numbers.mapInArquero(
    (table, { op, partitionId, bonus }) =>
      table
        .rollup({ total: op.sum("id") })
        .params({ partitionId, extra: bonus.get("x") })
        .derive({ part: (_, $) => $.partitionId + $.extra }),
    "part INT, total LONG",
    { bonus: new Map([["x", 10]]) },
  );
  expect(await summed.collect()).toEqual([
    { part: 10, total: 1_249_975_000 },
    { part: 11, total: 3_749_975_000 },
  ]);
});

test("a generator gets the batches one by one", async () => {
  const plain = numbers.mapInArquero(function* (tables) {
    for (const table of tables) yield table.count();
  }, "count INT");
  const waiting = numbers.mapInArquero(async function* (tables) {
    for await (const table of tables) yield table.count();
  }, "count INT");
  for (const df of [plain, waiting])
    expect((await df.collect()).map(({ count }) => count)).toEqual([32_768, 17_232, 32_768, 17_232]);
});

test("it runs off the driver's thread, and can load a module there", async () => {
  const where = spark
    .range(0, 1, 1, 1)
    .mapInArquero(
      (_, { aq }) => aq.from([{ main: process.getBuiltinModule("node:worker_threads").isMainThread }]),
      "main BOOLEAN",
    );
  expect(await where.collect()).toEqual([{ main: false }]);
});

test("the optimizer moves nothing past it", async () => {
  const df = spark
    .range(9)
    .selectExpr("id", "id * 2 AS twice")
    .mapInArquero((table) => table, "id LONG")
    .filter("id > 1");
  expect(await df.explainString()).toMatch(/Filter.*\n.*MapInArquero.*\n.*Project \[id#\d+L, \(id#\d+L \* 2\)/);
});

test("an outer variable is refused by name before any job starts", () => {
  const limit = 5;
  expect(() => numbers.mapInArquero((table) => table.slice(0, limit), "id LONG")).toThrow(
    /Task not serializable: the function uses `limit`.*\n.*\{ limit \}/,
  );
  expect(() => numbers.mapInArquero((table) => table.rollup({ id: op.count() }), "id LONG")).toThrow(
    "(table, { op }) =>",
  );
  expect(() => numbers.mapInArquero(Math.abs, "id LONG")).toThrow("has no source");
  expect(() => numbers.mapInArquero((table) => table, "id LONG", { helper: () => 1 })).toThrow(
    "the value `helper` cannot be copied",
  );
});

test.each([
  [
    () => {
      throw new Error("my own words");
    },
    /my own words\n\(In stage \d+, partition \d\.\)/,
  ],
  [(table) => table.objects(), /must give an Arquero table/],
  [(table) => table.rename({ id: "other" }), /has a column `id`, but the function gave only \[other\]/],
  [(table) => table.derive({ id: () => "x" }), /Column `id`, row 0: the type "BIGINT" cannot hold 'x'/],
  [() => process.exit(1), /EXECUTOR_LOST/],
])("failure %# is reported, and the session goes on", async (fn, message) => {
  await expect(numbers.mapInArquero(fn, "id LONG").count()).rejects.toThrow(message);
  expect(spark.lastJob().status).toBe("failed");
  expect(await numbers.count()).toBe(100_000);
});
