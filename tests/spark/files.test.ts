import { expect, test, vi } from "vitest";
import { rowsAsText, sorted, testFolder, testSession } from "../support/spark.js";
import { attempt, readCases, schemaOf } from "./reference.js";

const spark = testSession();
const folder = testFolder();
const recorded = readCases("recorded/files.json");

vi.spyOn(console, "warn").mockImplementation(() => {});

test.each(readCases("cases/files.json"))(
  "$name",
  async ({ name, format = "csv", text, files = { file: text }, options, schema, select }) => {
    for (const [path, content] of Object.entries<string>(files)) folder.file(content, `${name}/${path}`);
    // Files of equal size may be read in any order.
    const arranged = (answer) =>
      text === undefined && answer.rows ? { ...answer, rows: sorted(answer.rows) } : answer;
    const answer = await attempt(async () => {
      const df = spark.read[format](folder.path(name), { ...options, schema }).select(select ?? "*");
      return { schema: await schemaOf(df), rows: await rowsAsText(df) };
    });
    expect(arranged({ name, ...answer })).toEqual(arranged(recorded.find((each) => each.name === name)));
  },
);
