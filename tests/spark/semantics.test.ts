import { expect, test } from "vitest";
import { configure, rowArrays, sorted } from "../support/spark.js";
import { attempt, readCases, referenceSession, schemaOf } from "./reference.js";
import { semanticQuestions } from "./semantic-questions.js";

const session = referenceSession();
const { spark } = session;

const ask = semanticQuestions(session);

test.each(readCases("reference/semantics.json").cases)("$name", async (expected) => {
  configure(spark, expected.conf);
  const arranged = (rows) => (expected.ordered ? rows : sorted(rows));
  const answer = await attempt(async () => {
    const df = await ask(expected);
    return { schema: (await schemaOf(df)).map((field) => field.slice(0, 2)), rows: arranged(await rowArrays(df)) };
  });
  expect(answer).toEqual(
    expected.error ? { error: expected.error.condition } : { schema: expected.schema, rows: arranged(expected.rows) },
  );
});
