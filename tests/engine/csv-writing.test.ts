import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { rowArrays, sorted, testFolder, testSession } from "../support/spark.js";

const spark = testSession();
const { file, path } = testFolder();
const idsAt = async (where) => sorted(await rowArrays(spark.read.schema("id INT").csv(where))).flat();

test("any text comes back as it was written", async () => {
  const text = fc.string({
    unit: fc.constantFrom("a", ",", '"', "\\", "\n", " ", "#", "é", "😀"),
    minLength: 1,
    maxLength: 6,
  });
  const rows = fc.array(fc.tuple(fc.integer(), fc.option(text), fc.option(text)), { minLength: 1, maxLength: 30 });
  const schema = "n INT, a STRING, b STRING";
  const property = fc.asyncProperty(rows, fc.constantFrom("\\", '"'), async (rows, escape) => {
    const where = path();
    const options = { escape, header: true, ignoreLeadingWhiteSpace: false, ignoreTrailingWhiteSpace: false };
    await spark.createDataFrame(rows, schema).write.csv(where, options);
    expect(sorted(await rowArrays(spark.read.csv(where, { ...options, schema, multiLine: true })))).toEqual(
      sorted(rows),
    );
  });
  await fc.assert(property, { seed: 2, numRuns: 40 });
});

test("every type is written as Spark writes it, and read back", async () => {
  const where = path();
  const schema = "b BOOLEAN, l LONG, d DOUBLE, day DATE, at TIMESTAMP";
  const df = spark.createDataFrame([[true, 2n ** 60n, 1e7, "2016-02-29", "2016-02-29 01:02:03.5"]], schema);
  await df.write.csv(where);
  const [name] = readdirSync(where).filter((name) => name.endsWith(".csv"));
  expect(readFileSync(join(where, name), "utf8")).toBe(
    "true,1152921504606846976,1.0E7,2016-02-29,2016-02-29T01:02:03.500Z\n",
  );
  expect(spark.lastJob().metrics).toMatchObject({ filesWritten: 1, recordsWritten: 1, bytesWritten: 67 });
  expect(await spark.read.schema(schema).csv(where).collect()).toEqual(await df.collect());
});

test("a row whose only column is null is not lost", async () => {
  const where = path();
  await spark.createDataFrame([[null], [1]], "id INT").write.csv(where);
  expect(await idsAt(where)).toEqual([1, null]);
});

test("a write of no rows leaves a file with the header", async () => {
  const where = path();
  await spark.range(0).write.csv(where, { header: true });
  expect(await spark.read.csv(where, { header: true }).columns()).toEqual(["id"]);
});

test("save modes", async () => {
  const where = path();
  await spark.range(2).write.csv(where);
  await expect(spark.range(9).write.csv(where)).rejects.toThrow("PATH_ALREADY_EXISTS");
  await spark.range(9).write.mode("ignore").csv(where);
  await spark.range(2, 4).write.mode("append").csv(where);
  expect(await idsAt(where)).toEqual([0, 1, 2, 3]);
  await spark.range(7, 8).write.csv(where, { mode: "overwrite" });
  expect(await idsAt(where)).toEqual([7]);
});

test.each(["overwrite", "append"])("a failed %s leaves the old rows, and nothing beside them", async (mode) => {
  const where = path(`${mode}/table`);
  await spark.range(2).write.csv(where);
  const failing = spark.range(0, 8, 1, 4).selectExpr("10 div (7 - id)");
  await expect(failing.write.mode(mode).csv(where)).rejects.toThrow("DIVIDE_BY_ZERO");
  expect(await idsAt(where)).toEqual([0, 1]);
  expect(readdirSync(dirname(where))).toEqual(["table"]);
});

test("a query cannot overwrite what it reads, even through a link", async () => {
  const source = file("1\n", "source/rows.csv");
  symlinkSync(dirname(source), path("link"));
  for (const target of [source, dirname(source), path("link")]) {
    await expect(spark.read.csv(source).write.mode("overwrite").csv(target)).rejects.toThrow(
      "the same query reads from it",
    );
  }
  expect(readFileSync(source, "utf8")).toBe("1\n");
});

test("the working directory and its parents cannot be overwritten", async () => {
  const before = process.cwd();
  mkdirSync(path("project/notebooks"), { recursive: true });
  process.chdir(path("project/notebooks"));
  try {
    for (const target of [".", ".."])
      await expect(spark.range(1).write.mode("overwrite").csv(target)).rejects.toThrow("working directory");
  } finally {
    process.chdir(before);
  }
});

test("a name may repeat, unless it is that of a folder", async () => {
  const twice = spark.range(1).selectExpr("id", "id + 1 id", "7 part");
  const folder = path();
  await twice.write.partitionBy("part").csv(folder, { header: true });
  expect(await spark.read.csv(folder, { header: true }).collect()).toEqual([{ id0: "0", id1: "1", part: 7 }]);
  await expect(twice.write.partitionBy("id").csv(path())).rejects.toThrow("COLUMN_ALREADY_EXISTS");
});

async function writtenText(rows, schema, options) {
  const where = path();
  await spark.createDataFrame(rows, schema).coalesce(1).write.csv(where, options);
  const name = readdirSync(where).find((name) => name.endsWith(`.${options.extension ?? "csv"}`));
  return readFileSync(join(where, name), "utf8");
}

// The expected texts are what Spark 4.1.2 writes.
test.each([
  [{}, '"",,""\n"a\\"b","\\"a","a,\\\\"\n'],
  [{ emptyValue: "E", extension: "tsv" }, 'E,,E\n"a\\"b","\\"a","a,\\\\"\n'],
  [{ emptyValue: "" }, ',,\n"a\\"b","\\"a","a,\\\\"\n'],
  [{ emptyValue: "a,b", nullValue: " n,m " }, '"a,b","n,m","a,b"\n"a\\"b","\\"a","a,\\\\"\n'],
  [{ quoteAll: true }, '"","",""\n"a\\"b","\\"a","a,\\\\"\n'],
  [{ quoteAll: true, nullValue: "N", emptyValue: "E" }, '"E","N","E"\n"a\\"b","\\"a","a,\\\\"\n'],
  [{ escapeQuotes: false }, '"",,""\na"b,"\\"a","a,\\\\"\n'],
  [{ charToEscapeQuoteEscaping: "^" }, '"",,""\n"a\\"b","\\"a","a,^\\"\n'],
  [{ lineSep: "b" }, '"",,""b"a\\"b","\\"a","a,\\\\"b'],
])("empty values, nulls and quotes are written with %j", async (options, text) => {
  const rows = [
    ["", null, " "],
    ['a"b', '"a', "a,\\"],
  ];
  expect(await writtenText(rows, "a STRING, b STRING, c STRING", options)).toBe(text);
});

test("a setting has nulls written as empty strings are", async () => {
  spark.conf.set("spark.sql.legacy.nullValueWrittenAsQuotedEmptyStringCsv", true);
  expect(await writtenText([[null, 1]], "a INT, b INT", {})).toBe('"",1\n');
});

test.each([
  [{ timeZone: "America/New_York" }, "2021-06-30T20:00:00.000-04:00,2021-07-01\n"],
  [{ timeZone: "Asia/Kolkata", timestampFormat: "HH:mm X XX XXX Z" }, "05:30 +0530 +0530 +05:30 +0530,2021-07-01\n"],
  [{ locale: "de", dateFormat: "MMM d" }, "2021-07-01T00:00:00.000Z,Juli 1\n"],
])("times and dates are written with %j", async (options, text) => {
  expect(await writtenText([["2021-07-01 00:00:00", "2021-07-01"]], "t TIMESTAMP, d DATE", options)).toBe(text);
});
