// The kernels that read and write CSV, JSON and Avro, against the plain functions that do it a value at a time.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { vectorOf } from "../../../lib/columns/build.js";
import { parseSpans } from "../../../lib/columns/from-text.js";
import { spellingOf } from "../../../lib/columns/spelling.js";
import { take } from "../../../lib/columns/take.js";
import { spellVector } from "../../../lib/columns/to-text.js";
import { bytesOf, toValues } from "../../../lib/columns/vector.js";
import { castFunction, castTo } from "../../../lib/functions/cast.js";
import { FieldReader } from "../../../lib/functions/csv/fields.js";
import { fieldQuoter } from "../../../lib/functions/csv/quoting.js";
import { textCast } from "../../../lib/operators/vectorized/text-casts.js";
import { attribute } from "../../../lib/plan/expression.js";
import { parseType } from "../../../lib/plan/sql/ddl.js";
import { encodeRows } from "../../../lib/sources/avro/encode.js";
import { kernelReader } from "../../../lib/sources/avro/kernel-reader.js";
import { readOptions } from "../../../lib/sources/avro/options.js";
import { compileRow } from "../../../lib/sources/avro/row-codec.js";
import { rowReader } from "../../../lib/sources/avro/scan.js";
import { parseRowSchema } from "../../../lib/sources/avro/schema.js";
import { recordSchema } from "../../../lib/sources/avro/written-types.js";
import { findCells } from "../../../lib/sources/csv/cells.js";
import { convertColumn, parsedColumn } from "../../../lib/sources/csv/convert.js";
import { textClassifier } from "../../../lib/sources/csv/inference/readings.js";
import { ColumnTally } from "../../../lib/sources/csv/inference/tally.js";
import { csvOptions } from "../../../lib/sources/csv/options.js";
import { csvFormatter } from "../../../lib/sources/csv/write.js";
import { readObjects } from "../../../lib/sources/json/kernel-reader.js";
import { jsonOptions } from "../../../lib/sources/json/options.js";
import { parseEach, parseRecords } from "../../../lib/sources/json/scan.js";
import { novelRecords } from "../../../lib/sources/json/schema.js";
import { jsonFormatter } from "../../../lib/sources/json/write.js";
import { recordText, spansOfRecords } from "../../../lib/sources/text/records.js";
import { SparkError } from "../../../lib/values/errors.js";
import { fieldWriter } from "../../../lib/values/fields/field-writer.js";
import { isObject, parseRecord } from "../../../lib/values/json/parse.js";
import { merged, shapeFinder, typeOfShape, VOID } from "../../../lib/values/json/shapes.js";
import { structWriter } from "../../../lib/values/json/write.js";
import { traitsOf } from "../../../lib/values/type-traits.js";
import { holds, numbersBelow, upTo } from "../../support/kernels.js";
import { batchesOf, damage, LEAVES, NESTED, recordsOf, strings } from "../../support/spelled-values.js";

const flatBatches = batchesOf(LEAVES);
const batches = batchesOf({ ...LEAVES, ...NESTED });

function rowsOf({ length, columns }) {
  const values = columns.map(toValues);
  return upTo(length).map((row) => values.map((column) => column[row]));
}

describe("values as text", () => {
  /** The values that the kernel parses from these texts, with null for each that it leaves to the plain function. */
  const parsedByKernel = (texts, type) =>
    toValues(
      parseSpans(spansOfRecords(recordsOf(texts)), type, "plain", (rows) => vectorOf(type, [...rows].fill(null))),
    );

  function outcomeOf(makeVector) {
    try {
      return toValues(makeVector());
    } catch (error) {
      if (error instanceof SparkError) return error.message;
      throw error;
    }
  }

  test("a cast to or from a string gives what its row function gives, or the same error", () =>
    holds(flatBatches, damage([..."09-+.eTZ "]), fc.constantFrom("ansi", "legacy", "try"), (batch, damaged, mode) => {
      function expectSameCast(vector, to) {
        const cast = castTo(attribute({ name: "c", type: vector.type, nullable: true }, 0), to, mode, false);
        const castOne = castFunction(vector.type, to, mode);
        const expected = outcomeOf(() =>
          vectorOf(
            to,
            toValues(vector).map((value) => (value === null ? null : castOne(value))),
          ),
        );
        expect(outcomeOf(() => textCast(cast)([vector], vector.length))).toEqual(expected);
        return expected;
      }
      for (const column of batch.columns.filter(({ type }) => spellingOf(type))) {
        const texts = expectSameCast(column, "string");
        const all = vectorOf("string", [...texts, ...texts.map((text) => text && damaged(text))]);
        expectSameCast(vectorOf("string", texts), column.type);
        expectSameCast(take(all, numbersBelow(all.length, all.length, 1)), column.type);
      }
    }));

  test.each(["double", "float"])("the kernels spell and parse nearly every %s of everyday size, exactly", (type) => {
    const [high, low, powers] = [2 ** 30, 2 ** 23, 16].map((limit, seed) => numbersBelow(limit, 20_000, seed));
    const column = vectorOf(
      type,
      Array.from(high, (_, row) => ((high[row] + low[row] / 2 ** 23) / 2 ** 30) * 10 ** (powers[row] / 2 - 2)),
    );
    const values = toValues(column);
    const texts = values.map(traitsOf(type).format);
    const spelled = toValues(spellVector(column, "cast", () => "left"));
    const parsed = parsedByKernel(texts, type);
    expect(spelled.filter((text, row) => text !== "left" && text !== texts[row])).toEqual([]);
    expect(parsed.filter((value, row) => value !== null && value !== values[row])).toEqual([]);
    expect(spelled.filter((text, row) => text === "left" || parsed[row] === null).length).toBeLessThan(200);
  });

  test("digits halfway between two doubles are not guessed at", () => {
    const texts = ["9007199254740993", "9007199254740995", "4503599627370497.5", "9007199254740993.001"];
    expect(parsedByKernel(texts, "double")).toEqual([null, null, null, 9007199254740994]);
  });

  test.each([
    ["tinyint", "127", "128"],
    ["long", "9223372036854775807", "9223372036854775808"],
    ["decimal(4,2)", "99.994", "99.995"],
    ["date", "2000-02-29", "1900-02-29"],
    ["date", "2023-08-31", "2023-09-31"],
    ["timestamp", "2024-01-01T23:59:59.1234567-05:30", "2024-01-01T24:00:00"],
    ["timestamp_ntz", "2024-01-01 00:00:59", "2024-01-01 00:00:59Z"],
  ])("as a %s, the kernel takes %s and leaves %s", (name, taken, left) => {
    const type = parseType(name);
    expect(parsedByKernel([taken, left], type)).toEqual([traitsOf(type).parse(taken, "try"), null]);
  });
});

describe("CSV", () => {
  const dialects = fc.constantFrom(
    {},
    { quoteall: "true", nullvalue: "0", emptyvalue: "none" },
    { escape: '"', sep: ";", comment: "a", linesep: "|" },
    { escape: '"' },
    { chartoescapequoteescaping: "a" },
    { sep: ".", escapequotes: "false", ignoreleadingwhitespace: "false" },
    { sep: ",;", escape: "", linesep: "é" },
    { quote: "", ignoretrailingwhitespace: "false", emptyvalue: "" },
    { quote: "'", dateformat: "d, MMM y", timezone: "Asia/Kolkata", locale: "de", emptyvalue: "" },
  );

  test("lines are written as they would be a field at a time", () =>
    holds(flatBatches, dialects, (batch, dialect) => {
      const options = csvOptions(dialect, "write");
      const quote = fieldQuoter(options);
      const fieldOf = (value, index) =>
        quote(value === null ? null : fieldWriter(batch.fields[index].type, options)(value), index === 0);
      const lines = rowsOf(batch).map((row) => row.map(fieldOf).join(options.separator));
      const emptyLine = (dialect.quote ?? '"').repeat(2);
      expect(bytesOf(csvFormatter(batch.fields, options).lines(batch)).toString()).toBe(
        lines.map((line) => (line || emptyLine) + (dialect.linesep ?? "\n")).join(""),
      );
    }));

  test("quoted fields are found where the field reader finds them", () => {
    const marks = fc.string({ unit: fc.constantFrom("a", ",", ";", '""', '\\"', "\\\\", "\\") });
    const field = fc
      .oneof(
        strings,
        fc.oneof(strings, marks).map((text) => `"${text}"`),
      )
      .map((text) => text.replace(/[\r\n|é]/g, ""));
    holds(fc.array(fc.array(field).map((fields) => fields.join())), dialects, (lines, dialect) => {
      const options = csvOptions(dialect, "read");
      const records = recordsOf(lines);
      const { columns, fieldCounts } = findCells(records, [0, 1, 3], true, options);
      const reader = new FieldReader(records, options);
      records.ends.forEach((limit, row) => {
        const fields = [];
        for (let at = records.starts[row]; at >= 0; fields.push(reader.start < 0 ? undefined : reader.text()))
          at = reader.after(reader.read(at, limit), limit);
        const found = columns.map(({ bytes, starts, ends }) =>
          starts[row] < 0 ? undefined : bytesOf(bytes).toString("utf8", starts[row], ends[row]),
        );
        expect([fieldCounts[row], ...found]).toEqual([fields.length, fields[0], fields[1], fields[3]]);
      });
    });
  });

  test("inference counts numbers and timestamps as it would by classifying each", () => {
    const { double, timestamp, date } = LEAVES;
    holds(batchesOf({ double, timestamp, date }), damage([..."09-.T:"]), ({ columns }, damaged) => {
      const options = csvOptions({}, "read");
      const classify = textClassifier(options);
      const spelled = columns.flatMap((column) =>
        toValues(column).flatMap((value) => (value === null ? [] : fieldWriter(column.type, {})(value))),
      );
      const texts = [...spelled, ...spelled.map(damaged)].filter((text) => text !== "");
      const records = recordsOf(texts);
      const tally = new ColumnTally(classify, options);
      tally.add(spansOfRecords(records), records);
      const counts = new Map();
      for (const { readings } of texts.map(classify)) counts.set(readings, (counts.get(readings) ?? 0) + 1);
      expect(tally.findings.groups.map(({ readings, count }) => [readings, count])).toEqual([...counts]);
    });
  });

  test("fields are converted as the full parser converts them", () =>
    holds(flatBatches, damage([..."09-+.,:eTZ ", "+05:30"]), dialects, ({ columns }, damaged, dialect) => {
      const options = csvOptions(dialect, "read");
      for (const [index, { type }] of columns.entries()) {
        if (type === "void") continue;
        const textsOf = (column) =>
          toValues(column).map((value) => (value === null ? "" : fieldWriter(column.type, {})(value)));
        const texts = [...textsOf(columns[index]), ...textsOf(columns[index]).map(damaged), ...textsOf(columns[0])];
        const cells = spansOfRecords(recordsOf(texts));
        const [fast, plain] = [convertColumn, parsedColumn].map((convert) => {
          const reports = [];
          const report = (...what) => reports.push(what);
          return { values: toValues(convert(cells, type, options, report, report)), reports };
        });
        expect(fast).toEqual(plain);
      }
    }));
});

describe("JSON", () => {
  const settings = fc.constantFrom(
    {},
    { ignorenullfields: "false" },
    { writenonasciicharacterascodepoint: "true", encoding: "utf-8" },
    { dateformat: 'd"M"y', timezone: "Asia/Kolkata", locale: "de" },
  );
  const linesOf = (batch, given) => rowsOf(batch).map(structWriter(batch.fields, jsonOptions(given, "write")));
  const damages = damage([
    ..."{}[]\",:\\ \t01-.e'",
    "null",
    "\\ud83d",
    "\\ude00",
    "\\u0063",
    '"c0":1,',
    '"x":[{}],',
    "NaN",
  ]);
  /** Each line is whole, damaged, spaced out, in an array or blank. */
  const varied = (lines, damaged) =>
    lines.map(
      (line, row) => [line, damaged(line), line.replace(/[:,[]/g, "$& "), damaged(line), `[${line},{}]`, ""][row % 6],
    );

  test("lines are written as they would be a value at a time", () =>
    holds(batchesOf({ ...LEAVES, ...NESTED, "map<int, int>": fc.constant([[1, 2]]) }), settings, (batch, given) => {
      const written = jsonFormatter(batch.fields, jsonOptions(given, "write"))(batch);
      expect(bytesOf(written).toString().split("\n")).toEqual([...linesOf(batch, given), ""]);
    }));

  test("a struct's members are written under the names that the file's fields have", () => {
    const column = vectorOf(parseType("array<struct<a: int>>"), [[[1]]]);
    const type = parseType("array<struct<A: int>>");
    const write = jsonFormatter([{ name: "c", type }], jsonOptions({}, "write"));
    for (const each of [column, { ...column, type }])
      expect(bytesOf(write({ length: 1, columns: [each] })).toString()).toBe('{"c":[{"A":1}]}\n');
  });

  test("the kernels read what is written, with members in any order and some unread", () => {
    const fields = parseType("struct<b: array<struct<é: string>>, a: decimal(9,2), m: map<string, date>>").fields;
    const lines = [
      '{"a": 1.5, "unread": [{"a": "}"}, -1e3], "b": [{"\\u00e9": "x\\n\\ud83d\\ude00\\ud83d"}, null]}',
      '{"m": {"k": "1970-01-03"}, "a": null, "b": []}',
      '{"b": [{"é": 1}], "a": "x"}',
      "{'a': 1}",
    ];
    const { batch, unusual } = readObjects(recordsOf(lines), fields, jsonOptions({}, "read"));
    expect([...unusual]).toEqual([2, 3]);
    expect(rowsOf(batch).slice(0, 2)).toEqual([
      [[["x\n😀?"], null], 150, null],
      [[], null, [["k", 2]]],
    ]);
  });

  test("records are read as the full parser reads them, whatever their types and faults", () =>
    holds(batches, damages, settings, fc.nat(), (batch, damaged, given, seed) => {
      const { fields } = batch;
      const options = jsonOptions(given, "read");
      const lines = linesOf(batch, given);
      const corrupt = { name: options.corruptRecordColumn, type: "string" };
      const retyped = fields.map(({ name }, index) => ({ name, type: fields[(index + seed) % fields.length].type }));
      const asText = fields.map(({ name }) => ({ name, type: "string" }));
      for (const wanted of [[corrupt, ...fields].reverse(), retyped, asText.slice(1)]) {
        for (const records of [recordsOf(varied(lines, damaged)), recordsOf([`[${lines}]`])]) {
          const [fast, plain] = [parseRecords, parseEach].map((parse) => {
            const { batch: read, problems, recordOfRow } = parse(records, wanted, options);
            return { rows: rowsOf(read), problems: [...problems].map(([row, text]) => [row, recordOfRow[row], text]) };
          });
          expect(fast).toEqual(plain);
        }
      }
    }));

  test("inference skips only the records that teach nothing", () => {
    const options = jsonOptions({}, "read");
    function findings(records) {
      const parsed = upTo(records.starts.length).map((row) => parseRecord(recordText(records, row), options));
      const objects = parsed.filter(isObject);
      return {
        type: typeOfShape(objects.map(shapeFinder(options)).reduce(merged, VOID), options),
        others: parsed.length - objects.length,
        repeats: objects.filter(({ names }) => new Set(names).size < names.length).length,
      };
    }
    holds(batches, batches, damages, (first, second, damaged) => {
      const lines = [first, second].flatMap((batch) => linesOf(batch, {}));
      const records = recordsOf([...varied(lines, damaged), ...lines.map(damaged), ...lines]);
      expect(findings(novelRecords(records, options))).toEqual(findings(records));
    });
    const lines = ['{"a":[1],"b":"x"}', '{"b":"y","a":[]}', '{"a":[2.5]}', '{"b":"x","b":"y"}'];
    expect(novelRecords(recordsOf(lines), options).starts).toEqual(
      recordsOf(lines).starts.filter((_, row) => row !== 1),
    );
  });
});

describe("Avro", () => {
  const schemaOf = ({ fields }) => parseRowSchema(JSON.stringify(recordSchema(fields, "row", "")));
  const options = readOptions({});
  const byRows = (schema, wanted) =>
    rowReader({ wanted, fields: wanted }, { path: "file", header: { schema, keyValues: new Map() }, options });
  const blockOf = (batch) => ({ rows: batch.length, body: Buffer.from(encodeRows(batch).bytes) });

  test("rows are encoded as the library encodes them", () =>
    holds(batches, (batch) => {
      const schema = schemaOf(batch);
      const { offsets, bytes } = encodeRows(batch);
      const rows = upTo(batch.length).map((row) => Buffer.from(bytes.subarray(offsets[row], offsets[row + 1])));
      const library = compileRow(schema);
      expect(rows.map((row) => library.toBuffer(library.fromBuffer(row)))).toEqual(rows);
      expect(rowsOf(byRows(schema, batch.fields)([blockOf(batch)]))).toEqual(rowsOf(batch));
    }));

  // A file has no type for a tinyint, and the kernels do not read a column that can hold only nulls.
  const kinds = Object.entries({ ...LEAVES, ...NESTED }).filter(([name]) => name !== "tinyint" && name !== "void");
  const readable = batchesOf(Object.fromEntries(kinds));

  test("the kernels read the wanted columns of whole blocks", () =>
    holds(readable, fc.nat(2), (batch, dropped) => {
      const wanted = [...batch.fields.slice(dropped), { name: "absent", type: "int" }].reverse();
      const blocks = [blockOf(batch), blockOf(batch)];
      expect(rowsOf(kernelReader(schemaOf(batch), wanted)(blocks))).toEqual(
        rowsOf(byRows(schemaOf(batch), wanted)(blocks)),
      );
    }));

  test("the kernels refuse a damaged block, or read it as the library does", () =>
    holds(readable, fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 2, maxLength: 2 }), (batch, edits) => {
      const read = kernelReader(schemaOf(batch), batch.fields);
      expect(read([{ ...blockOf(batch), rows: batch.length + 1 }])).toBeUndefined();
      for (const [place, byte] of edits) {
        const block = blockOf(batch);
        block.body[place % block.body.length] = byte;
        const found = read([block]);
        if (found) expect(rowsOf(found)).toEqual(rowsOf(byRows(schemaOf(batch), batch.fields)([block])));
      }
    }));
});
