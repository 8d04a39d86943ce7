// The browser's side of the contract gives what Node's side gives.
import { deflateSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { SequentialScope } from "../../lib/platform/browser/async-scope.js";
import { compression } from "../../lib/platform/browser/compression.js";
import * as inBrowser from "../../lib/platform/browser/values.js";
import { compression as zlib } from "../../lib/platform/node/compression.js";
import * as underNode from "../../lib/platform/node/values.js";

const TEXT = Buffer.from("plate,state\n".repeat(50_000));

test("digests, checksums and questions about values", () => {
  const answers = ({ cryptography, inspection }) => [
    ...["md5", "sha1", "sha224", "sha256", "sha384", "sha512"].map((name) => cryptography.hexDigest(name, TEXT)),
    cryptography.digest(["é", TEXT]),
    ...[[0x41], [0xc3, 0xa9], [0xc3], [0xed, 0xa0, 0x80]].flatMap((bytes) => [
      inspection.isAscii(Uint8Array.from(bytes)),
      inspection.isUtf8(Uint8Array.from(bytes)),
    ]),
    ...Array.from({ length: 20 }, (_, place) => inspection.isAscii(new Uint8Array(20).with(place, 0x80).subarray(1))),
    ...[() => 1, async () => 1, function* () {}, async function* () {}, new Date(0)].flatMap((value) => [
      inspection.isAsyncFunction(value),
      inspection.isGeneratorFunction(value),
      inspection.isDate(value),
    ]),
    inspection.inspect({ plate: "ABC", fines: new Map([[1n, [NaN, -0]]]) }),
    inspection.isDeepStrictEqual([NaN, { a: 1n }], [NaN, { a: 1n }]),
    inspection.isDeepStrictEqual([1], ["1"]),
  ];
  expect(answers(inBrowser)).toEqual(answers(underNode));
  expect(compression.crc32(TEXT)).toBe(zlib.crc32(TEXT));
  expect(zlib.gunzip(compression.gzip(TEXT)).equals(TEXT)).toBe(true);
  expect(compression.inflateRaw(zlib.deflateRaw(TEXT)).equals(TEXT)).toBe(true);
});

describe.each([
  ["gzip", gzipSync],
  ["deflate", deflateSync],
])("a file of %s streams", (format, compress) => {
  const stream = compress(TEXT);

  function decompress(...slices) {
    const pieces = [];
    const decompressor = compression.decompressor(format, (piece) => pieces.push(piece));
    for (const slice of slices) decompressor.write(slice);
    decompressor.end();
    return Buffer.concat(pieces);
  }

  test("is read whole, wherever its slices are cut", () => {
    const file = Buffer.concat([stream, stream, Buffer.alloc(3)]);
    for (const cut of [1, stream.length - 1, stream.length, stream.length + 1])
      expect(decompress(file.subarray(0, cut), file.subarray(cut)).equals(Buffer.concat([TEXT, TEXT]))).toBe(true);
  });

  test("is refused if it is cut short or damaged", () => {
    expect(() => decompress(stream.subarray(0, -2))).toThrow("unexpected end");
    expect(() => decompress(stream.with(-1, stream.at(-1) ^ 1))).toThrow("incorrect");
  });
});

describe("a scope in a browser", () => {
  const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

  test("holds through awaits, nests, and ends when its work fails", async () => {
    const scope = new SequentialScope();
    const seen = [];
    const look = async () => {
      await pause(0);
      seen.push(scope.getStore());
    };
    await scope.run("outer", async () => {
      await scope.run("at once", look);
      await scope.run("later", look);
      await look();
    });
    await expect(scope.run("failing", () => Promise.reject(new Error("no")))).rejects.toThrow("no");
    await look();
    expect(seen).toEqual(["at once", "later", "outer", undefined]);
  });

  test("is refused beside another", async () => {
    const scope = new SequentialScope();
    const ends = {};
    const first = scope.run(1, () => new Promise((resolve) => void Object.assign(ends, { first: resolve })));
    expect(() => scope.run(2, () => pause(0))).toThrow("side by side");
    await pause(0);
    const overlapping = scope.run(3, () => new Promise((resolve) => void Object.assign(ends, { last: resolve })));
    ends.first();
    await expect(first).rejects.toThrow("side by side");
    ends.last();
    await overlapping;
  });
});
