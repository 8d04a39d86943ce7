import { readdirSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import { configure } from "../support/spark.js";
import { readCases, referenceSession } from "./reference.js";

const { spark, run } = referenceSession();
const { splits, writes } = readCases("reference/layouts.json");

test.each(splits)("input splits: $name", async ({ conf, source, rowsPerPartition }) => {
  configure(spark, conf);
  // Splits of equal size may come in any order.
  expect((await (await run(source)).partitionSizes()).sort()).toEqual(rowsPerPartition.toSorted());
});

// Which partitions get a file does not depend on the format, so Spark's Parquet writes are repeated as CSV.
const plainWrites = writes.filter(({ source }) => !/partitionBy|bucketBy|maxRecordsPerFile|saveAsTable/.test(source));

test.each(plainWrites)("files written: $name", async ({ conf, source, files }) => {
  configure(spark, conf);
  rmSync("w", { recursive: true, force: true });
  await run(source.replace(".parquet(", ".csv("));
  const names = readdirSync("w").sort();
  expect(names.map((name) => name.replace(/[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/, "UUID"))).toEqual([
    "_SUCCESS",
    ...files.map(({ name }) => name.replace("snappy.parquet", "csv")),
  ]);
  for (const [index, { rows }] of files.entries()) {
    if (rows !== undefined)
      expect(
        await spark.read
          .schema("a STRING")
          .csv(`w/${names[index + 1]}`)
          .count(),
      ).toBe(rows);
  }
});
