// Each kernel against the plain way of doing the same.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fillWith, newArray } from "../../../lib/columns/arrays.js";
import { decodeBlocks, encodeBlock, encodePartitions, splitBlocks } from "../../../lib/columns/block.js";
import { vectorOf } from "../../../lib/columns/build.js";
import { concat } from "../../../lib/columns/concat.js";
import { distinctRows, forAllRows } from "../../../lib/columns/distinct-rows.js";
import { hashPartitions, hashRows } from "../../../lib/columns/hashes.js";
import { isAllTrue, rowsOtherThan, rowsWithZero, trueRows } from "../../../lib/columns/select.js";
import { sparkRowBytes } from "../../../lib/columns/size.js";
import {
  compact,
  inBatches,
  NO_ROW,
  sequence,
  sliceBatch,
  take,
  takeBatch,
  takeOrNull,
} from "../../../lib/columns/take.js";
import { entryCount, toValues } from "../../../lib/columns/vector.js";
import { completePairs, pairsFrom } from "../../../lib/operators/join-pairs.js";
import { holds, keyed, numbersBelow, pool, upTo } from "../../support/kernels.js";

test("a shuffle's blocks are those of encodeBlock, byte for byte", () =>
  holds(keyed, fc.integer({ min: 1, max: 40 }), (batch, count) => {
    const partitions = numbersBelow(count, batch.length, count);
    const expected = upTo(count)
      .map((partition) => [
        partition,
        Int32Array.from(upTo(batch.length).filter((row) => partitions[row] === partition)),
      ])
      .filter(([, rows]) => rows.length > 0)
      .map(([partition, rows]) => [
        partition,
        rows.length,
        Buffer.from(encodeBlock(takeBatch(batch, rows))).toString("hex"),
      ]);
    const blocks = encodePartitions(batch, partitions, count);
    expect(blocks.map(({ partition, rows, block }) => [partition, rows, Buffer.from(block).toString("hex")])).toEqual(
      expected,
    );
  }));

test("taking, slicing, joining and compacting keep the values", () =>
  holds(pool, fc.nat(700), fc.nat(), (source, length, seed) => {
    const all = toValues(source);
    const rows = numbersBelow(source.length, length, seed);
    const taken = take(source, rows);
    const expected = Array.from(rows, (row) => all[row]);
    expect(toValues(taken)).toEqual(expected);
    const pieces = [source, taken, source].flatMap((vector) => [
      ...inBatches({ length: vector.length, columns: [vector] }, 37),
    ]);
    expect(toValues(concat(pieces.map(({ columns }) => columns[0])))).toEqual([...all, ...expected, ...all]);
    if ("entries" in taken) expect(toValues(compact(taken))).toEqual(expected);
  }));

test("selecting rows by a boolean", () =>
  holds(fc.array(fc.option(fc.boolean()), { size: "medium" }), (flags) => {
    const vector = vectorOf("boolean", flags);
    expect([...trueRows(vector)]).toEqual(upTo(flags.length).filter((row) => flags[row] === true));
    expect(isAllTrue(vector)).toBe(flags.every((flag) => flag === true));
    expect([...rowsWithZero(Int32Array.from(flags, Number))]).toEqual(upTo(flags.length).filter((row) => !flags[row]));
    expect([...rowsOtherThan(vector, 0)]).toEqual(upTo(flags.length).filter((row) => flags[row] !== false));
  }));

test("blocks that lie end to end read back as one batch", () =>
  holds(keyed, fc.integer({ min: 1, max: 200 }), fc.nat(7), (batch, rows, missing) => {
    const pieces = [...inBatches(batch, rows), sliceBatch(batch, 0, 0)].map(encodeBlock);
    const bytes = new Uint8Array(Buffer.concat(pieces));
    expect(decodeBlocks(splitBlocks(bytes), batch.columns).columns.map(toValues)).toEqual(batch.columns.map(toValues));
    expect(splitBlocks(bytes.subarray(0, bytes.length - missing)).length).toBe(pieces.length - Math.sign(missing));
  }));

test("the blocks of a common value share one entry once they are joined", () => {
  const states = take(vectorOf("string", ["NY", "NJ"]), numbersBelow(2, 1000, 1));
  const blocks = [...inBatches({ length: 1000, columns: [states] }, 50)].map(encodeBlock);
  expect(entryCount(decodeBlocks(blocks, [states]).columns[0].entries)).toBe(2);
});

test("taking gives a null for a missing row", () =>
  holds(pool, fc.nat(90), fc.nat(), (source, length, seed) => {
    const all = toValues(source);
    for (const rows of [
      numbersBelow(source.length + 1, length, seed).map((row) => row - 1),
      sequence(0, source.length),
    ])
      expect(toValues(takeOrNull([source], rows)[0])).toEqual(Array.from(rows, (row) => all[row] ?? null));
  }));

test("each row's stand-in has its value", () =>
  holds(keyed, ({ length, columns: [vector] }) => {
    fc.pre(length > 0 && "entries" in vector && vector.codes !== null);
    const most = entryCount(vector.entries) + 1;
    const distinct = distinctRows([vector], length, most);
    expect(toValues(forAllRows(take(vector, distinct.rows), distinct))).toEqual(toValues(vector));
    expect(distinct.rows.length).toBeLessThanOrEqual(most);
  }));

test("a row's partition is the remainder of its hash, never negative", () =>
  holds(keyed, fc.oneof(fc.integer({ min: 1, max: 300 }), fc.integer({ min: 1 })), ({ length, columns }, count) => {
    const remainders = Array.from(hashRows(columns, length), (hash) => ((hash % count) + count) % count);
    expect([...hashPartitions(columns, length, count)]).toEqual(remainders);
  }));

test.each([
  [Uint8Array, 7],
  [Int32Array, -2],
  [Float64Array, 0.1],
  [BigInt64Array, -(2n ** 40n)],
])("filling part of an array of %o leaves the rest alone", (Kind, value) =>
  holds(fc.nat(40), fc.nat(40), (start, end) => {
    const found = newArray(Kind, 40);
    const expected = new Kind(40);
    found.set(expected);
    fillWith(found.subarray(start, end), value);
    expect([...found]).toEqual([...expected.fill(value, start, end)]);
  }),
);

test("strings take whole words in Spark's rows", () =>
  holds(fc.array(fc.option(fc.string({ minLength: 1 }), { freq: 20 }), { minLength: 1, maxLength: 4 }), (texts) => {
    const column = take(vectorOf("string", texts), numbersBelow(texts.length, 50, 1));
    const words = toValues(column).reduce((sum, text) => sum + 2 + Math.ceil((text ?? "").length / 8), 0);
    expect(sparkRowBytes({ length: 50, columns: [column] })).toBe(8 * words);
  }));

test("rows hash together as they do alone", () =>
  holds(keyed, (whole) => {
    const batch = sliceBatch(whole, 0, 23);
    const alone = [...inBatches(batch, 1)].map(({ columns }) => hashRows(columns, 1)[0]);
    expect([...hashRows(batch.columns, batch.length)]).toEqual(alone);
  }));

describe("a join's pairs", () => {
  const listed = ({ own, partners }) => Array.from(own, (row, at) => [row, partners[at]]);

  test("come from spans, and an unmatched row can be added", () =>
    holds(fc.array(fc.tuple(fc.nat(50), fc.nat(3))), fc.nat(4), (spans, most) => {
      const starts = Int32Array.from(spans, ([start]) => start);
      const ends = Int32Array.from(spans, ([start, size]) => start + size);
      const upToMost = ([start, size], row) => upTo(Math.min(size, most)).map((place) => [row, start + place]);
      expect(listed(pairsFrom({ starts, ends }, 0, most))).toEqual(spans.flatMap(upToMost));
      expect(listed(completePairs(pairsFrom({ starts, ends }, 0, 9), most, true))).toEqual(
        spans.flatMap((span, row) => (span[1] === 0 ? [[row, NO_ROW]] : upToMost(span, row))),
      );
    }));

  test("come from each row's only partner", () =>
    holds(fc.array(fc.integer({ min: NO_ROW, max: 2 })), (only) => {
      expect(listed(pairsFrom({ only: Int32Array.from(only) }, 0, 1))).toEqual(
        [...only.entries()].filter(([, partner]) => partner !== NO_ROW),
      );
    }));
});
