import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { F } from "../../lib/index.js";
import { approximately, rowsAsText, testSession } from "../support/spark.js";
import { attempt, readCases, schemaOf } from "./reference.js";

const spark = testSession();
const DDL = "i INT, l BIGINT, d DOUBLE, s STRING, n STRING, b BOOLEAN, dt DATE, ts TIMESTAMP";
const table = spark.read.schema(DDL).csv(join(import.meta.dirname, "cases/values.csv"), { header: true });

async function valuesOf(sql: string, rowCount: number) {
  const all = await attempt(async () => (await rowsAsText(table.selectExpr(sql))).flat());
  if (Array.isArray(all) || rowCount === 1) return [all].flat();
  // One failing row hides the others, so ask for each alone.
  const numbered = table.withColumn("row", F.monotonically_increasing_id());
  const one = async (row) => (await rowsAsText(numbered.filter(`row = ${row}`).selectExpr(sql)))[0][0];
  return Promise.all(Array.from({ length: rowCount }, (_, row) => attempt(() => one(row))));
}

async function answer(sql: string, rowCount: number) {
  const field = await attempt(async () => (await schemaOf(table.selectExpr(sql)))[0]);
  return Array.isArray(field) ? { field, values: approximately(await valuesOf(sql, rowCount)) } : field;
}

const summary = ({ field, values, error }) => (error ? { error } : { field, values: approximately(values) });

// The differences that docs/spark-fidelity.md lists. A test fails when one goes away, so that the list stays true.
const OTHER_ANSWER = {
  ansi: ["CAST(n AS FLOAT)", "float(i) / 3"],
  legacy: ["CAST(n AS FLOAT)", "float(i) / 3", "b = 1"],
};
const OTHER_PLAN_TEXT = /^(\(i \+ 1\) \+ 2|i < 3000000000|i = 2.5D|(right|split_part|count_if)\(.*)$/;

describe.each(["ansi", "legacy"])("%s", (mode) => {
  test.each(readCases("recorded/expressions.json"))("$sql", async (recorded) => {
    const { sql } = recorded;
    const expected = recorded[mode] ?? recorded.ansi;
    spark.conf.set("spark.sql.ansi.enabled", mode === "ansi");
    if (OTHER_ANSWER[mode].includes(sql)) return expect(await answer(sql, 6)).not.toEqual(summary(expected));
    expect(await answer(sql, expected.values?.length)).toEqual(summary(expected));
    // Spark has no plan for a constant that fails.
    if (!expected.optimized) return;
    const plan = (await table.selectExpr(sql).explainString("extended")).split("== Optimized Logical Plan ==\n")[1];
    const line = expect(plan.split("\n")[0].replace(/#\d+/g, "#"));
    (OTHER_PLAN_TEXT.test(sql) ? line.not : line).toBe(expected.optimized);
  });
});
