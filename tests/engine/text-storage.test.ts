import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { deflateSync, gunzipSync, gzipSync, inflateSync } from "node:zlib";
import fc from "fast-check";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { asUtf8 } from "../../lib/sources/text/charsets.js";
import { readRecords, recordText } from "../../lib/sources/text/records.js";
import { toleranceOf, untilUnreadable } from "../../lib/sources/unreadable-files.js";
import { textBytes } from "../../lib/sources/text/bytes.js";
import { rowArrays, testFolder, testSession } from "../support/spark.js";

const spark = testSession();
const { file, path } = testFolder();
const warnings = vi.spyOn(console, "warn").mockImplementation(() => {});
beforeEach(() => void warnings.mockClear());

const TEXT = "a,1\nb,2\n";
const LINES = ["a,1", "b,2"];
const PACKED = {
  gz: gzipSync(TEXT),
  deflate: deflateSync(TEXT),
  bz2: Buffer.from("QlpoOTFBWSZTWbJLgeoAAANZAAAQAAQwADAAIAAhkxqDALcCF4u5IpwoSFklwPUA", "base64"),
  zst: Buffer.from("KLUv/QRYQQAAYSwxCmIsMgrhoBmh", "base64"),
};

let count = 0;
const named = (content, ending) => file(content, `packed-${count++}.${ending}`);
const lines = async (place, options = {}) => (await rowArrays(spark.read.text(place, options))).flat();

async function all(items) {
  const found = [];
  for await (const item of items) found.push(item);
  return found;
}

async function recordsOf(split, options = {}) {
  const found = [];
  const rules = { encoding: "utf-8", multiLine: false, keepsBlankLines: true, ...options };
  for await (const records of readRecords(split, rules))
    records.starts.forEach((_, row) => found.push(recordText(records, row)));
  return found;
}

const wholeFile = (place) => ({ path: place, start: 0, end: readFileSync(place).length });

async function written(df, format, options) {
  const folder = path();
  await df.coalesce(1).write.format(format).options(options).save(folder);
  return join(folder, ...readdirSync(folder).filter((name) => name.startsWith("part")));
}

describe.each(Object.entries(PACKED))("a .%s file", (ending, packed) => {
  test("is read by textFile, with every stream in it", async () => {
    const place = named(Buffer.concat([packed, packed]), ending.toUpperCase());
    expect(await spark.sparkContext.textFile(place).collect()).toEqual([...LINES, ...LINES]);
  });

  test("is refused wherever it is cut short, and when it is something else", async () => {
    const twice = Buffer.concat([packed, packed]);
    const cuts = Array.from(twice.keys()).filter((length) => length % packed.length !== 0);
    for (const content of [
      ...cuts.map((length) => twice.subarray(0, length)),
      TEXT,
      Buffer.concat([packed, Buffer.from(TEXT)]),
    ])
      await expect(recordsOf(wholeFile(named(content, ending))), `${content.length} bytes`).rejects.toThrow(
        /Cannot read .* as/,
      );
  });
});

test.each([-1, 0, 1])("a stream may end %d bytes from the end of a read", async (gap) => {
  for (const [ending, pack] of Object.entries({ gz: gzipSync, deflate: deflateSync })) {
    const stored = (length) => pack(`${"x".repeat(length)}\n`, { level: 0, chunkSize: 1 << 17 });
    const length = 65_000 + (65_536 + gap - stored(65_000).length);
    expect(stored(length)).toHaveLength(65_536 + gap);
    const place = named(Buffer.concat([stored(length), PACKED[ending]]), ending);
    expect(await recordsOf(wholeFile(place))).toEqual(["x".repeat(length), ...LINES]);
  }
});

test("zero bytes after a gzip stream are padding, and hide no later stream", async () => {
  const padded = Buffer.concat([PACKED.gz, Buffer.alloc(9)]);
  expect(await lines(named(Buffer.concat([padded, padded]), "gz"))).toEqual([...LINES, ...LINES]);
});

test("a compressed file comes in pieces of a bounded size", async () => {
  const place = named(gzipSync(Buffer.alloc(5 << 20, "a")), "gz");
  const sizes = (await all(textBytes(wholeFile(place), { encoding: "utf-8" }))).map(({ length }) => length);
  expect(sizes).toEqual([2 << 20, 2 << 20, 1 << 20]);
});

test.each(["lz4", "snappy"])("a .%s file is refused by name, even with ignoreCorruptFiles", async (ending) => {
  await expect(lines(named(TEXT, ending), { ignoreCorruptFiles: true })).rejects.toThrow(`compressed with ${ending}`);
});

test.each(["bz2", "zst"])("a file that lacks its ending .%s is not read as text", async (ending) => {
  await expect(lines(file(PACKED[ending]))).rejects.toThrow(`End its name with .${ending}`);
});

test("many batches are written as one deflate stream", async () => {
  const numbers = spark.range(0, 70_000, 1, 1).selectExpr("cast(id as string)");
  const place = await written(numbers, "text", { compression: "Deflate" });
  expect(place).toMatch(/\.txt\.deflate$/);
  expect(String(inflateSync(readFileSync(place)))).toBe(Array.from({ length: 70_000 }, (_, id) => `${id}\n`).join(""));
  expect(gunzipSync(readFileSync(await written(numbers.limit(0), "text", { compression: "gzip" })))).toHaveLength(0);
  await expect(written(numbers, "text", { compression: "bzip2" })).rejects.toThrow(/CODEC_NOT_AVAILABLE.*bzip2/);
});

describe("encodings", () => {
  // These are the bytes that Spark writes for a CSV of the one value.
  test.each([
    ["UTF-16", "feff00e920acd83dde00000a", "é€😀"],
    ["UTF-16BE", "00e920acd83dde00000a", "é€😀"],
    ["UTF-16LE", "e900ac203dd800de0a00", "é€😀"],
    ["UTF-32", "000000e9000020ac0001f6000000000a", "é€😀"],
    ["ISO-8859-1", "e93f3f0a", "é??"],
    ["US-ASCII", "3f3f3f0a", "???"],
  ])("%s is written as Spark writes it, and read back", async (encoding, hex, value) => {
    const place = await written(spark.createDataFrame([{ v: "é€😀" }]), "csv", { encoding });
    expect(readFileSync(place, "hex")).toBe(hex);
    expect(await rowArrays(spark.read.csv(place, { encoding }))).toEqual([[value]]);
    expect(warnings.mock.calls.join().includes('written as "?"')).toBe(value.includes("?"));
  });

  test.each([
    ["UTF-16", "feff0061000a0062", ["a", "b"]],
    ["UTF-16", "fffe61000a006200", ["a", "b"]],
    ["UTF-16", "61000a006200", ["a", "b"]],
    ["UTF-32", "fffe0000610000000a00000062000000", ["a", "b"]],
    ["ISO-8859-1", "80e9", ["\x80é"]],
    ["windows-1252", "80e9", ["€é"]],
    ["Shift_JIS", "82a0", ["あ"]],
    ["ISO-2022-JP", "1b244224221b2842", ["あ"]],
  ])("%s reads %s", async (encoding, hex, expected) => {
    expect(await lines(file(Buffer.from(hex, "hex")), { encoding })).toEqual(expected);
  });

  test("bytes that the encoding lacks bring a warning, and the wrong byte order an error", async () => {
    expect(await lines(file(Buffer.from("610ae9", "hex")), { encoding: "US-ASCII" })).toEqual(["a", "\ufffd"]);
    expect(warnings.mock.calls.join()).toContain("line 2: it is not US-ASCII");
    await expect(lines(file(Buffer.from("feff0061", "hex")), { encoding: "UTF-16LE" })).rejects.toThrow("byte order");
  });

  test.each(["utf-16", "utf-16be"])("a character of %s may lie across two pieces", async (encoding) => {
    const text = "a😀".repeat(6);
    const bytes = Buffer.from(`\ufeff${text}`, "utf16le").swap16();
    for (let cut = 0; cut < bytes.length; cut++) {
      const pieces = await all(asUtf8([bytes.subarray(0, cut), bytes.subarray(cut)], encoding));
      expect(String(Buffer.concat(pieces))).toBe(text);
    }
  });
});

describe("records", () => {
  test("each is in exactly one split, whatever the separator and the size of the splits", () => {
    const separators = fc.constantFrom(undefined, "|", "\n", "\r\n", "||", "|a|", "a|", "|||", "é", "éé");
    const texts = fc.string({ unit: fc.constantFrom("a", "|", "||", "\r", "\n", "é"), maxLength: 20 });
    const property = fc.asyncProperty(
      separators,
      fc.constantFrom("", "\ufeff"),
      texts,
      fc.integer({ min: 1, max: 12 }),
      async (lineSeparator, mark, text, size) => {
        const { path: place, end } = wholeFile(file(mark + text));
        const found = [];
        for (let start = 0; start < end; start += size)
          found.push(...(await recordsOf({ path: place, start, end: Math.min(end, start + size) }, { lineSeparator })));
        const expected = text.split(lineSeparator ?? /\r\n|\r|\n/);
        expect(found).toEqual(expected.at(-1) === "" ? expected.slice(0, -1) : expected);
      },
    );
    return fc.assert(property, { seed: 17, numRuns: 400 });
  });

  test.each([undefined, "\r\n", "<end>"])("the separator %j may lie across two reads", async (lineSeparator) => {
    const first = "x".repeat(65_535);
    const place = file([first, "y", "z"].join(lineSeparator ?? "\r\n"));
    expect(await recordsOf(wholeFile(place), { lineSeparator })).toEqual([first, "y", "z"]);
  });

  test.each(["txt", "gz"])("a long one in a .%s file is searched a bounded number of times", async (ending) => {
    const text = Buffer.alloc(24 << 20, "x");
    const place = named(ending === "gz" ? gzipSync(text, { level: 1 }) : text, ending);
    let searched = 0;
    const multiLineEnds = ({ length }) => {
      searched += length;
      return () => -1;
    };
    const [record] = await recordsOf(wholeFile(place), { multiLine: true, multiLineEnds });
    expect(record).toHaveLength(text.length);
    expect(searched).toBeLessThan(3.5 * text.length);
  });

  test("a split inside a long one stops at its own end", async () => {
    const split = { path: file("x".repeat(1 << 20)), start: 10, end: 20 };
    expect(await all(readRecords(split, { encoding: "utf-8", multiLine: false }))).toHaveLength(1);
  });

  test.each(["text", "json", "csv"])("%s is written with lineSep, and read back", async (format) => {
    const df = spark.createDataFrame([{ value: "a\nb" }, { value: "c" }]);
    const expected = { text: "a\nb<>c<>", json: '{"value":"a\\nb"}<>{"value":"c"}<>', csv: '"a\nb"<>c<>' };
    const place = await written(df, format, { lineSep: "<>" });
    expect(readFileSync(place, "utf8")).toBe(expected[format]);
    expect(await rowArrays(spark.read.format(format).option("lineSep", "<>").load(place))).toEqual([["a\nb"], ["c"]]);
  });

  test("a message counts lines by lineSep", async () => {
    const df = spark.read.json(file('{"a":1}|{"a":\n\n2}|oops'), { schema: "a INT", lineSep: "|", mode: "FAILFAST" });
    await expect(df.collect()).rejects.toThrow("line 3,");
  });
});

describe("unreadable files", () => {
  test("ignoreCorruptFiles keeps the lines before the damage, and says so", async () => {
    const place = named(PACKED.gz.subarray(0, -4), "gz");
    await expect(lines(place)).rejects.toThrow("unexpected end of file");
    expect(await lines(place, { ignoreCorruptFiles: true })).toEqual(LINES);
    expect(warnings.mock.calls.join()).toContain("skipped, because of ignoreCorruptFiles");
  });

  test.each(["parquet", "avro"])("ignoreCorruptFiles finds the columns of %s in a sound file", async (format) => {
    const folder = dirname(await written(spark.range(2), format, {}));
    writeFileSync(join(folder, `a.${format}`), "This file is listed first, and is damaged.");
    const read = (options) => rowArrays(spark.read.format(format).options(options).load(folder));
    await expect(read({})).rejects.toThrow("FAILED_READ_FILE");
    expect(await read({ ignoreCorruptFiles: true })).toEqual([[0], [1]]);
  });

  test("ignoreCorruptFiles does not hide a malformed record", async () => {
    const df = spark.read.csv(file("1\nx\n"), { schema: "a INT", mode: "FAILFAST", ignoreCorruptFiles: true });
    await expect(df.collect()).rejects.toThrow("is malformed");
  });

  test("only ignoreMissingFiles goes on without a file that was deleted after it was listed", async () => {
    const split = wholeFile(file(TEXT, "gone/file"));
    rmSync(dirname(split.path), { recursive: true });
    const read = (options) =>
      all(untilUnreadable(textBytes(split, { encoding: "utf-8" }), split.path, toleranceOf(options)));
    await expect(read({ ignorecorruptfiles: "true" })).rejects.toThrow("FAILED_READ_FILE.FILE_NOT_EXIST");
    expect(await read({ ignoremissingfiles: "true" })).toEqual([]);
  });
});
