// The kernels that turn Parquet's pages into vectors, against JavaScript values.
import fc from "fast-check";
import { parquetSchema } from "hyparquet";
import { expect, test } from "vitest";
import { buildVector, vectorOf } from "../../../lib/columns/build.js";
import { concat } from "../../../lib/columns/concat.js";
import { viewOf, withKernels } from "../../../lib/columns/kernels.js";
import { batchBytes } from "../../../lib/columns/size.js";
import { slice } from "../../../lib/columns/take.js";
import { toValues } from "../../../lib/columns/vector.js";
import { parseType } from "../../../lib/plan/sql/ddl.js";
import { assembledPages } from "../../../lib/sources/parquet/assemble.js";
import { columnsOf, isInList, leavesOf } from "../../../lib/sources/parquet/columns.js";
import { converterFor } from "../../../lib/sources/parquet/converters.js";
import { bytesIn, decodeHybrid, encodeHybrid } from "../../../lib/sources/parquet/encodings.js";
import { pathsToLeaves, shredded } from "../../../lib/sources/parquet/levels.js";
import { plainDecoderFor } from "../../../lib/sources/parquet/plain-decoders.js";
import { schemaElements } from "../../../lib/sources/parquet/types.js";
import { holds, KINDS, numbersBelow, upTo } from "../../support/kernels.js";

const leafOf = (elements) =>
  leavesOf(columnsOf(parquetSchema({ schema: [{ name: "root", num_children: 1 }, ...elements] }))[0].column)[0];

test("packed numbers of every width come back, with their greatest", () => {
  for (let width = 1; width <= 31; width++) {
    for (const count of [7, 8, 203]) {
      const values = numbersBelow(2 ** width, count, width);
      withKernels(() => {
        const decoded = decodeHybrid(bytesIn(encodeHybrid(values, width)), width, count);
        expect([...viewOf(Int32Array, decoded.values, count)]).toEqual([...values]);
        expect(decoded.greatest).toBe(Math.max(...values));
      });
    }
  }
});

const orNull = (values) => fc.option(values, { freq: 6 });
const WRAPPERS = {
  list: ({ ddl, values }) => ({ ddl: `array<${ddl}>`, values: orNull(fc.array(values, { maxLength: 4 })) }),
  struct: ({ ddl, values }) => ({ ddl: `struct<f: ${ddl}>`, values: orNull(fc.tuple(values)) }),
};
const nestedRows = fc
  .tuple(fc.constantFrom("int", "string"), fc.array(fc.constantFrom("list", "list", "struct"), { maxLength: 4 }))
  .chain(([leaf, kinds]) => {
    const { ddl, values } = kinds.reduce((inner, kind) => WRAPPERS[kind](inner), {
      ddl: leaf,
      values: orNull(KINDS[leaf]),
    });
    return fc.tuple(fc.constant(parseType(ddl)), fc.array(values, { minLength: 1, maxLength: 80, size: "max" }));
  });

/** Cuts slots into pages of the same length, wherever that falls in a row. */
function pagesOf({ values, definition, repetition }, level, pageSlots) {
  const valuesBefore = (slot) => definition.subarray(0, slot).filter((each) => each === level).length;
  return upTo(Math.ceil(definition.length / pageSlots)).map((page) => {
    const start = page * pageSlots;
    const end = start + pageSlots;
    return {
      values: slice(values, valuesBefore(start), valuesBefore(end)),
      definition: definition.subarray(start, end),
      repetition: repetition.subarray(start, end),
    };
  });
}

test("levels are assembled into the rows that they came from, wherever the pages end", () =>
  holds(nestedRows, fc.constantFrom(3, 70, 10_000), ([type, rows], pageSlots) => {
    const column = leafOf(schemaElements("column", type));
    const original = vectorOf(type, rows);
    const slots = shredded(pathsToLeaves(original)[0], column);
    const pages = pagesOf(slots, column.level, pageSlots);
    const read = concat([...assembledPages(pages, column, slots.definition.length)]);
    expect(toValues(read)).toEqual(toValues(original));
    const [readBytes, originalBytes] = [read, original].map((vector) => batchBytes({ length: 0, columns: [vector] }));
    if (isInList(column)) expect(readBytes).toBe(originalBytes);
  }));

test("lists with no null and none empty are assembled", () => {
  const type = parseType("array<struct<f: array<int>>>");
  const rows = upTo(100).map((row) => upTo(1 + (row % 3)).map((size) => [upTo(1 + size)]));
  const column = leafOf(schemaElements("column", type));
  const slots = shredded(pathsToLeaves(vectorOf(type, rows))[0], column);
  expect([...assembledPages([slots], column, slots.definition.length)].flatMap(toValues)).toEqual(rows);
});

test("a chunk that starts within a list is refused", () => {
  const column = leafOf(schemaElements("column", parseType("array<int>")));
  const page = { values: vectorOf("int", [7]), definition: Int32Array.of(3), repetition: Int32Array.of(1) };
  expect(() => [...assembledPages([page], column, 1)]).toThrow("never begun");
});

const decimal = (precision, stored) => ({ converted_type: "DECIMAL", precision, scale: 2, ...stored });
const inBytes = (precision, width) => [decimal(precision, { type: "FIXED_LEN_BYTE_ARRAY", type_length: width }), width];
const STORED_NUMBERS = [
  [decimal(9, { type: "INT32" }), 4],
  [{ type: "INT96" }, 12],
  [{ type: "INT64", converted_type: "TIMESTAMP_MILLIS" }, 8],
  ...[inBytes(2, 1), inBytes(15, 7), inBytes(18, 8), inBytes(18, 16)],
  ...[inBytes(19, 5), inBytes(20, 9), inBytes(38, 16)],
];

function outcomeOf(work) {
  try {
    return toValues(work());
  } catch (error) {
    return error.message;
  }
}

test.each(STORED_NUMBERS)("a page of %j is converted as its values are one by one", (element, width) => {
  const column = leafOf([{ name: "column", repetition_type: "REQUIRED", ...element }]);
  const reading = { path: "file", column, wanted: column.type };
  const convert = converterFor(reading);
  // Most values are a few bytes and then their sign, on either side, so that they are in range.
  const value = fc
    .tuple(fc.uint8Array({ maxLength: width }), fc.constantFrom(0, 255), fc.boolean())
    .map(([digits, sign, isAtEnd]) => {
      const bytes = Buffer.alloc(width, sign);
      bytes.set(digits, isAtEnd ? width - digits.length : 0);
      return bytes;
    });
  const asStored = (bytes) =>
    ({ INT32: () => bytes.readInt32LE(), INT64: () => bytes.readBigInt64LE() })[element.type]?.() ?? bytes;
  holds(fc.array(value, { maxLength: 3 }), (values) => {
    const page = () => withKernels(() => plainDecoderFor(reading)(bytesIn(Buffer.concat(values)), values.length));
    const oneByOne = () => buildVector(column.type, values.length, (row) => convert(asStored(values[row])));
    expect(outcomeOf(page)).toEqual(outcomeOf(oneByOne));
  });
});
