import { expect, test } from "vitest";
import { rowsAsText, testFolder, testSession } from "../support/spark.js";
import { attempt, readCases, schemaOf } from "./reference.js";

const spark = testSession();
const folder = testFolder();
const recorded = readCases("recorded/csv.json");

test.each(readCases("cases/csv.json"))("$name", async ({ name, text, options, schema, select }) => {
  const answer = await attempt(async () => {
    const df = spark.read.csv(folder.file(text), { ...options, schema }).select(select ?? "*");
    return { schema: await schemaOf(df), rows: await rowsAsText(df) };
  });
  expect({ name, ...answer }).toEqual(recorded.find((each) => each.name === name));
});
