import { expect, test } from "vitest";
import { testSession } from "../support/spark.js";

const spark = testSession();

/** Of 100 rows, 80 have a text, and no two texts are alike. */
const texts = () => spark.range(100).selectExpr("if(id % 5 = 0, NULL, to_json(struct(id AS a, -id AS b))) AS text");

test.each([
  [["length(text)"], 0],
  [["get_json_object(text, '$.a')", "get_json_object(text, '$.b')"], 160],
  [["from_json(text, 'a INT, b INT')"], 80],
  [["json_tuple(text, 'a', 'b')"], 80],
  [["json_object_keys(text)", "json_array_length(text)"], 160],
])("%j parses %i texts", async (columns, expected) => {
  const { metrics } = await spark.jobOf(texts().selectExpr(...columns));
  expect(metrics.jsonParses).toBe(expected);
});

test("a constant text is parsed while planning, where there is no task to count it", async () => {
  const { metrics } = await spark.jobOf(spark.range(3).selectExpr(`get_json_object('{"a": 1}', '$.a')`));
  expect(metrics.jsonParses).toBe(0);
});
