import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { F } from "../../lib/index.js";
import { rowArrays, testFolder, testSession } from "../support/spark.js";

const spark = testSession();
const retrying = testSession({ "spark.master": "local[2,3]" });
const sc = spark.sparkContext;
const { path } = testFolder();
const upTo = (count, session = spark) => session.sparkContext.parallelize(Array(count).keys(), 6);
const metrics = () => spark.lastJob().metrics;

test("a broadcast is copied once an executor, and a plain value once a task", async () => {
  const value = { names: new Map([[1, "one"]]), odd: new Set([1]), padding: "x".repeat(10_000) };
  const shared = sc.broadcast(value);
  const named = upTo(6).map((n, { shared }) => shared.value.odd.has(n) && shared.value.names.get(n), { shared });
  expect(await named.collect()).toEqual([false, "one", false, false, false, false]);
  expect(Math.floor(metrics().broadcastBytesDeserialized / 10_000)).toBe(2);
  await named.count();
  expect(metrics().broadcastBytesDeserialized).toBe(0);
  shared.unpersist();
  await named.count();
  expect(metrics().broadcastBytesDeserialized).toBeGreaterThan(0);
  shared.destroy();
  await expect(named.count()).rejects.toThrow("`shared` was used after destroy()");

  await upTo(6).foreach((n, { value }) => value.names.get(n), { value });
  expect(Math.floor(metrics().valueBytesDeserialized / 10_000)).toBe(6);
});

test("what a task does to its values is seen by no other task, nor by the driver", async () => {
  const values = { seen: { count: 0 }, bytes: new Uint8Array(8) };
  const counts = upTo(12).map((_, { seen, bytes }) => ++seen.count + ++bytes[0], values);
  expect(await counts.collect()).toEqual(Array(6).fill([2, 4]).flat());
  expect(values.seen.count).toBe(0);
});

test("an accumulator in a transformation counts again on recomputation, but not behind a cache or a shuffle", async () => {
  const seen = sc.accumulator();
  const counted = () =>
    upTo(10).map(
      (n, { seen }) => {
        seen.add(1);
        return [n, n];
      },
      { seen },
    );
  const addedByTwoCounts = async (rdd) => {
    seen.value = 0;
    for (let run = 0; run < 2; run++) await rdd.count();
    return seen.value;
  };
  expect(await addedByTwoCounts(counted())).toBe(20);
  expect(await addedByTwoCounts(counted().cache())).toBe(10);
  expect(await addedByTwoCounts(counted().groupByKey())).toBe(10);
});

test("shared variables reach UDFs and mapInArquero, and an accumulator can hold any type", async () => {
  const names = sc.broadcast(new Map([[1, "one"]]));
  const missed = sc.accumulator([], (a, b) => a.concat(b));
  const named = F.udf((id, { names, missed }) => names.value.get(id) ?? missed.add([id]), "string", { names, missed });
  const tables = sc.accumulator(10);
  const df = spark.range(3).mapInArquero(
    (table, { tables }) => {
      tables.add(1);
      return table;
    },
    "id LONG",
    { tables },
  );
  expect(await rowArrays(df.select(named("id")))).toEqual([[null], ["one"], [null]]);
  expect([missed.value.sort(), tables.value]).toEqual([[0, 2], 12]);
});

test("a failed attempt is retried, and what it added is thrown away", async () => {
  const sum = retrying.sparkContext.accumulator();
  await upTo(12, retrying).foreach(
    (n, { sum, attemptNumber }) => {
      sum.add(n);
      if (n === 5 && attemptNumber < 2) throw new Error("flaky");
    },
    { sum },
  );
  expect(sum.value).toBe(66);
  expect(
    retrying
      .lastJob()
      .tasks.filter(({ partition }) => partition === 2)
      .map(({ status }) => status),
  ).toEqual(["failed", "failed", "succeeded"]);
  await expect(upTo(6, retrying).foreach(() => Promise.reject(new Error("always")))).rejects.toThrow(
    /always\n.*after 3 attempts/,
  );
});

test.each(["throws", "dies"])(
  "a write whose task %s halfway leaves only the files of its next attempt",
  async (how) => {
    const flaky = F.udf(
      (id, { attemptNumber, how }) => {
        if (attemptNumber === 0 && id > 50_000) return how === "dies" ? process.exit(1) : JSON.parse("flaky");
        return id;
      },
      "long",
      { how },
    );
    const folder = path();
    await retrying.range(0, 70_000, 1, 1).select(flaky("id")).write.option("maxRecordsPerFile", 20_000).parquet(folder);
    expect([await retrying.read.parquet(folder).count(), readdirSync(folder).length]).toEqual([70_000, 5]);
  },
);

test("a function can load packages, in either way", async () => {
  const found = sc.parallelize([0], 1).mapPartitions(async () => {
    const [{ Client }, pg, { sep }] = await Promise.all([import("pg"), import("pg"), import("node:path")]);
    return [typeof Client, typeof pg.default.Client, sep];
  });
  expect(await found.collect()).toEqual(["function", "function", "/"]);
  const plain = new Function(
    'return async () => [typeof (await import("pg")).Client, "import(", typeof require("pg").Pool]',
  )();
  expect(await sc.parallelize([0], 1).mapPartitions(plain).collect()).toEqual(["function", "import(", "function"]);
  await expect(upTo(1).foreach(() => import(["no", "such"].join("-")))).rejects.toThrow('cannot find "no-such"');
});

test("misuse of a shared variable is explained", async () => {
  const total = sc.accumulator();
  await expect(upTo(1).foreach((_, { total }) => total.value, { total })).rejects.toThrow(
    "can only add to the accumulator `total`",
  );
  await expect(upTo(1).foreach((_, { total }) => total.add("1"), { total })).rejects.toThrow("cannot add string");
  expect(() => upTo(1).map((_, { inner }) => inner, { inner: { total } })).toThrow("under a name of its own");
  expect(() => sc.accumulator([])).toThrow("needs a function");
  expect(() => sc.broadcast(() => 1)).toThrow("Task not serializable");
});

test("a task that allocates reports its garbage collections", async () => {
  await upTo(6).foreach(() => Array.from({ length: 2_000_000 }, (_, n) => ({ n })).length);
  expect(metrics().gcCount).toBeGreaterThan(0);
});
