import { expect, test } from "vitest";
import { F } from "../../lib/index.js";
import { testSession } from "../support/spark.js";

const spark = testSession({ "spark.sql.shuffle.partitions": 3 });

// Each of the three keys has 10 rows on the left and 4 on the right.
const sideOf = (rows, key, value) => spark.range(rows).selectExpr(`id % 3 AS ${key}`, `id AS ${value}`);

test.each([
  ["broadcast", "k = j", 120],
  ["merge", "k = j", 120],
  ["shuffle_hash", "k = j", 120],
  ["broadcast", "k = j AND a < b", 120],
  ["merge", "k = j AND a < b", 120],
  ["broadcast", "k = j OR a = b", 360],
  ["shuffle_replicate_nl", "a < b", 360],
])("a %s join on %s counts %i pairs, whether or not it keeps them", async (hint, condition, pairs) => {
  const joined = sideOf(30, "k", "a").join(sideOf(12, "j", "b").hint(hint), F.expr(condition));
  expect((await spark.jobOf(joined)).metrics.joinPairs).toBe(pairs);
});

test("a semi join on keys alone stops at each row's first partner", async () => {
  const joined = sideOf(30, "k", "a").join(sideOf(12, "j", "b"), F.expr("k = j"), "semi");
  expect((await spark.jobOf(joined)).metrics.joinPairs).toBe(30);
});
