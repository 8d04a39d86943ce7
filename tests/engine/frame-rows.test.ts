import { expect, test } from "vitest";
import { F, Window } from "../../lib/index.js";
import { testSession } from "../support/spark.js";

const spark = testSession({ "spark.sql.shuffle.partitions": 2 });

const ROWS = 400;
const inOrder = Window.partitionBy(F.col("id").mod(2)).orderBy("id");

/** The rows that a window function adds up, in each of two groups of `ROWS` rows. */
async function frameRowsOf(column): Promise<number> {
  const { metrics } = await spark.jobOf(spark.range(2 * ROWS).select(column));
  return metrics.frameRows / 2;
}

const sumOver = (from, to) => F.sum("id").over(inOrder.rowsBetween(from, to));

test.each([
  ["a frame that runs to the end", sumOver(0, Window.unboundedFollowing), (ROWS * (ROWS + 1)) / 2],
  ["a frame of three rows", sumOver(-1, 1), 3 * ROWS - 2],
  ["the whole group", sumOver(Window.unboundedPreceding, Window.unboundedFollowing), ROWS],
  ["a function with no frame to add up", F.lag("id", 100).over(inOrder), 0],
])("frameRows counts the additions for %s", async (_, column, expected) => {
  expect(await frameRowsOf(column)).toBe(expected);
});

test("a running total adds each row a fixed number of times", async () => {
  const added = await frameRowsOf(sumOver(Window.unboundedPreceding, 0));
  expect(added).toBeGreaterThanOrEqual(ROWS);
  expect(added).toBeLessThan(15 * ROWS);
});
