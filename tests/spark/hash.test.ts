import { expect, test } from "vitest";
import { F } from "../../lib/index.js";
import { testSession } from "../support/spark.js";
import { readCases } from "./reference.js";

const spark = testSession();

test.each(readCases("reference/hash.json").cases)("$sql", async ({ sql, values, hash, partition }) => {
  expect(await spark.range(1).selectExpr(`${sql} AS h`).collect()).toEqual([{ h: hash }]);

  // The same values as columns, through a real shuffle.
  const names = values.map((_, index) => `c${index}`);
  const texts = spark.createDataFrame([values.map(({ value }) => value)], names.map((name) => `${name} STRING`).join());
  const row = texts.select(names.map((name, index) => F.col(name).cast(values[index].type)));
  for (const [count, expected] of Object.entries(partition)) {
    expect((await row.repartition(Number(count), names).partitionSizes()).indexOf(1)).toBe(expected);
  }
});
