import { existsSync, readdirSync, rmSync } from "node:fs";
import { basename } from "node:path";
import { expect, test } from "vitest";
import { configure, rowArrays, sorted } from "../support/spark.js";
import { readCases, referenceSession } from "./reference.js";

const { spark, run } = referenceSession();
const { splits, writes } = readCases("reference/layouts.json");

test.each(splits)("input splits: $name", async ({ conf, source, rowsPerPartition }) => {
  configure(spark, conf);
  // Splits of equal size may come in any order.
  expect((await (await run(source)).partitionSizes()).sort()).toEqual(rowsPerPartition.toSorted());
});

test.each(writes)("files written: $name", async ({ conf, source, files, readBack }) => {
  configure(spark, conf);
  const folder = source.includes("saveAsTable") ? "warehouse/w" : "w";
  rmSync(folder, { recursive: true, force: true });
  await run(source);

  expect(existsSync(`${folder}/_SUCCESS`)).toBe(true);
  const paths = (readdirSync(folder, { recursive: true }) as string[]).filter((path) =>
    basename(path).startsWith("part-"),
  );
  const found = await Promise.all(
    paths.map(async (path) => ({
      name: path.replace(/[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/, "UUID"),
      rows: path.endsWith(".csv") ? undefined : await spark.read.parquet(`${folder}/${path}`).count(),
    })),
  );
  // Where sampled ranges fall may differ, and with that which task writes a folder.
  const usesRanges =
    /orderBy\("state"\)\.write|ByRange/.test(source) || "spark.sql.optimizer.plannedWrite.enabled" in conf;
  const comparable = ({ name, rows }) => [usesRanges ? name.replace(/part-\d+/, "part") : name, rows];
  expect(sorted(found.map(comparable))).toEqual(sorted(files.map(comparable)));
  if (readBack) expect(await rowArrays(spark.read.parquet(folder).orderBy("id"))).toEqual(readBack);
});
