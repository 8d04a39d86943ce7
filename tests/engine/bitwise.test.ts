import { expect, test } from "vitest";
import { rowArrays, testSession } from "../support/spark.js";

const spark = testSession();

test.each([
  ["TINYINT", 8],
  ["SMALLINT", 16],
  ["INT", 32],
])("&, | and ^ give on a %s what they give on a BIGINT", async (type, bits) => {
  const values = [-(2 ** (bits - 1)), -86, -1, 0, 85, 2 ** (bits - 1) - 1];
  const pairs = values.flatMap((a) => values.map((b) => [a, b]));
  const resultsAs = (each: string) =>
    rowArrays(spark.createDataFrame(pairs, `a ${each}, b ${each}`).selectExpr("a & b", "a | b", "a ^ b"));
  expect(await resultsAs(type)).toEqual(await resultsAs("BIGINT"));
});
