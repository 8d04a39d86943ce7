// Each kernel against the plain way of doing the same, or against a library.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readRleBitPackedHybrid } from "hyparquet/src/encoding.js";
import { snappyUncompress } from "hyparquet/src/snappy.js";
import { writeRleBitPackedHybrid } from "hyparquet-writer/src/encoding.js";
import { snappyCompress } from "hyparquet-writer/src/snappy.js";
import { ByteWriter } from "hyparquet-writer";
import { decodeBlocks, encodeBlock } from "../../../lib/columns/block.js";
import { vectorOf } from "../../../lib/columns/build.js";
import { resultAt, scratchBytes, withKernels } from "../../../lib/columns/kernels.js";
import { inBatches } from "../../../lib/columns/take.js";
import { toValues } from "../../../lib/columns/vector.js";
import { findCells } from "../../../lib/sources/csv/cells.js";
import { csvOptions } from "../../../lib/sources/csv/options.js";
import { aligned } from "../../../lib/sources/parquet/aligned.js";
import { bytesIn, decodeHybrid, encodeHybrid } from "../../../lib/sources/parquet/encodings.js";
import { decodePlain, encodePlain } from "../../../lib/sources/parquet/plain.js";
import { compressSnappy, uncompressSnappy } from "../../../lib/sources/snappy.js";
import { linesOf } from "../../../lib/sources/text/lines.js";
import { holds, KINDS, numbersBelow, upTo } from "../../support/kernels.js";

test("lines are found where a regular expression finds them", () => {
  const pieces = fc.array(fc.constantFrom("\n", "\r", "\r\n", " ", "#", "a", "x".repeat(70)), { size: "medium" });
  const reaches = fc.record({ last: fc.nat(3000), dropsFirstLine: fc.boolean(), isFileEnd: fc.boolean() });
  holds(pieces, reaches, fc.boolean(), (parts, reach, keepsBlankLines) => {
    const text = parts.join("");
    const pattern = reach.isFileEnd ? /([^\r\n]*)(?:\r\n|\r|\n|$)/gy : /([^\r\n]*)(?:\r\n|\r(?!$)|\n)/gy;
    const whole = [...text.matchAll(pattern)].filter(({ index }) => index < text.length && index <= reach.last);
    const wanted = whole
      .slice(Number(reach.dropsFirstLine))
      .filter(([, line]) => keepsBlankLines || !/^( *$|#)/.test(line));
    const rules = { keepsBlankLines, comment: "#".charCodeAt(0), multiLine: false };
    const { starts, ends, stop } = linesOf(Buffer.from(text), { ...reach, first: 0 }, rules);
    expect(Array.from(starts, (start, row) => [start, ends[row]])).toEqual(
      wanted.map(({ index, 1: line }) => [index, index + line.length]),
    );
    expect(text.slice(0, stop)).toBe(whole.map(([line]) => line).join(""));
  });
});

test("CSV fields are found where split finds them", () =>
  holds(fc.array(fc.array(fc.stringMatching(/^[a-z]{0,20}$/), { minLength: 1 }), { minLength: 1 }), (rows) => {
    const lines = rows.map((fields) => fields.join());
    const starts = Int32Array.from(lines, (_, row) => lines.slice(0, row).join("\n").length + Math.sign(row));
    const records = {
      text: Buffer.from(lines.join("\n")),
      starts,
      ends: starts.map((start, row) => start + lines[row].length),
    };
    const { columns, fieldCounts } = findCells(records, [0, 3], true, csvOptions({}, "read"));
    const texts = ({ bytes, starts, ends }) =>
      Array.from(starts, (start, row) => (start < 0 ? "" : bytes.toString("utf8", start, ends[row])));
    expect(columns.map(texts)).toEqual([0, 3].map((position) => rows.map((fields) => fields[position] ?? "")));
    expect([...fieldCounts]).toEqual(rows.map((fields) => fields.length));
  }));

describe("Parquet's encodings", () => {
  const bytes = fc
    .tuple(
      fc.array(fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 300 }), fc.nat(40))),
      fc.constantFrom(1, 1, 1, 40),
    )
    .map(([runs, times]) =>
      Buffer.concat(upTo(times).flatMap(() => runs.map(([run, count]) => Buffer.alloc(run.length * count, run)))),
    );
  const uncompressed = (stored, size) => Buffer.from(uncompressSnappy(stored, size, "page"));
  const decoded = (stored, width, count) =>
    withKernels(() => [...resultAt(Int32Array, decodeHybrid(bytesIn(stored), width, count).values, count)]);

  test("Snappy reads what the library writes, and the reverse", () =>
    holds(
      fc.oneof(
        bytes,
        // Words from a few make long runs of copies, and repeated longs make copies that overlap what they write.
        fc
          .nat(3000)
          .map((count) =>
            Buffer.from(Array.from(numbersBelow(30, count, count), (word) => 7 ** (5 + (word % 12)) + word).join()),
          ),
        fc.nat(3000).map((count) => Buffer.from(BigInt64Array.from(upTo(count), (row) => BigInt(row >> 2)).buffer)),
        fc.nat(70_000).map((size) => Buffer.from(numbersBelow(256, size, size))),
      ),
      (plain) => {
        expect(uncompressed(snappyCompress(plain), plain.length).equals(plain)).toBe(true);
        const read = Buffer.alloc(plain.length);
        snappyUncompress(compressSnappy(plain), read);
        expect(read.equals(plain)).toBe(true);
      },
    ));

  test("Snappy takes the densest data there is, and calls a size beyond that damage", () => {
    const zeros = Buffer.alloc(1 << 20);
    const stored = snappyCompress(zeros);
    expect(uncompressed(stored, zeros.length).equals(zeros)).toBe(true);
    for (const size of [-1, NaN, 2 ** 31])
      expect(() => uncompressed(stored, size)).toThrow("a page is not valid Snappy");
  });

  test("levels and codes read what the library writes, and the reverse", () =>
    holds(
      fc.integer({ min: 1, max: 22 }),
      fc.array(fc.tuple(fc.nat(), fc.constantFrom(1, 1, 2, 7, 8, 30)), { minLength: 1, size: "medium" }),
      (width, runs) => {
        const values = runs.flatMap(([value, count]) => Array(count).fill(value % 2 ** width));
        const writer = new ByteWriter();
        const stored = encodeHybrid(Int32Array.from(values), width);
        const read = new Int32Array(values.length);
        writeRleBitPackedHybrid(writer, values, width);
        expect(decoded(writer.getBytes(), width, values.length)).toEqual(values);
        readRleBitPackedHybrid({ view: new DataView(stored.slice().buffer), offset: 0 }, width, read, stored.length);
        expect([...read]).toEqual(values);
      },
    ));

  test("plain strings come back", () =>
    holds(fc.array(KINDS.string), (texts) => {
      const stored = encodePlain(vectorOf("string", texts));
      expect(toValues(withKernels(() => decodePlain(bytesIn(stored), "string", texts.length)))).toEqual(texts);
    }));

  test("damaged input is read or refused, and the allocator survives it", () => {
    const next = () => withKernels(() => scratchBytes(2 ** 16));
    const before = next();
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 60 }), fc.nat(40), fc.nat(200), (noise, width, count) => {
        const readers = [
          () => uncompressed(noise, count),
          () => decoded(noise, width, count),
          () => withKernels(() => decodePlain(bytesIn(noise), "string", count % 4)),
        ];
        for (const read of readers) {
          try {
            read();
          } catch (error) {
            expect(error.message).toMatch(/^a page /);
          }
        }
      }),
      { numRuns: 3000 },
    );
    expect(next()).toBe(before);
  });
});

test("pages of any lengths are cut at the same rows", () => {
  const length = 70_000;
  const columns = [
    vectorOf("int", upTo(length)),
    vectorOf(
      "string",
      upTo(length).map((row) => (row % 9 ? `${row}` : null)),
    ),
  ];
  function* pages(column, rows) {
    const blocks = [...inBatches({ length, columns: [column] }, rows)].map(encodeBlock);
    for (const block of blocks) yield decodeBlocks([block], [column]).columns[0];
  }
  const read = Array.from(aligned([pages(columns[0], 50_001), pages(columns[1], 9_999)], length), (batch) =>
    batch.columns.map(toValues),
  );
  expect(columns.map((_, index) => read.flatMap((batch) => batch[index]).join())).toEqual(
    columns.map((column) => toValues(column).join()),
  );
});
