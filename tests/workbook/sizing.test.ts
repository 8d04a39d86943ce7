import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { sizing } from "../../lib/index.js";
import { testSession } from "../support/spark.js";

const spark = testSession();
let log;
beforeEach(() => {
  log = vi.spyOn(console, "log").mockImplementation(() => {});
});
afterEach(() => log.mockRestore());

test("shuffle partitions meet the target in full waves, and never fall below two a core", () => {
  expect(sizing.shufflePartitions({ dataSize: "100g", cores: 96 })).toEqual({ partitions: 1056 });
  expect(log.mock.lastCall[0]).toMatch(/1\. 100.0 GiB .* 1,024 partitions[^]*3\. .*11 full waves/);
  expect(sizing.shufflePartitions({ dataSize: "1m", cores: 8 })).toEqual({ partitions: 16 });
});

test("files and buckets", () => {
  expect(sizing.outputFiles({ dataSize: "1g", rows: 8_000_000 })).toEqual({ files: 8, maxRecordsPerFile: 1_000_000 });
  expect(sizing.buckets({ dataSize: "50g", cores: 96 })).toEqual({ buckets: 512 });
  expect(sizing.buckets({ dataSize: "1g", cores: 96 })).toEqual({ buckets: 128 });
});

test("executors fit their nodes, overhead and driver included", () => {
  expect(sizing.executors({ nodes: 6, coresPerNode: 16, memoryPerNode: "64g" })).toMatchObject({
    executors: 17,
    executorCores: 5,
    executorMemory: "19g",
  });
  expect(sizing.executors({ nodes: 3, coresPerNode: 2, memoryPerNode: "3g" })).toMatchObject({
    executors: 2,
    executorCores: 1,
    executorMemory: "1664m",
  });
});

test.each([
  [() => sizing.executors({ nodes: 4, coresPerNode: 1, memoryPerNode: "8g" }), "no room"],
  [() => sizing.executors({ nodes: 4, coresPerNode: 8, memoryPerNode: 64 }), "no room"],
  [() => sizing.buckets({ dataSize: "lots", cores: 1 }), "dataSize must be"],
  [() => sizing.shufflePartitions({ dataSize: "1g", cores: 0 }), "cores must be 1 or more"],
])("mistake %# is explained", (calculate, message) => expect(calculate).toThrow(message));

test("a DataFrame's size is what its cache then takes", async () => {
  const df = spark.range(1000).selectExpr("id", "'abc' s");
  const { rows, cachedBytes, rowFormatBytes } = await sizing.inMemory(df);
  expect([rows, rowFormatBytes, await spark.caches()]).toEqual([1000, 32_000, []]);
  await df.cache().count();
  expect((await spark.caches())[0].memoryBytes).toBe(cachedBytes);
});
