// Sizes beyond 32 bits are refused. Each case describes gigabytes without filling them, so that the tests stay quick.
import { describe, expect, test } from "vitest";
import { decodeBlocks, encodeBlock, encodePartitions } from "../../../lib/columns/block.js";
import { constantVector, vectorOf } from "../../../lib/columns/build.js";
import { concat, concatBatches } from "../../../lib/columns/concat.js";
import { EntriesBuilder, pickEntries } from "../../../lib/columns/entries.js";
import { kernels, withKernels } from "../../../lib/columns/kernels.js";
import { toValues } from "../../../lib/columns/vector.js";
import { hashRows } from "../../../lib/columns/hashes.js";
import { arrayOf } from "../../../lib/values/types.js";

const REFUSAL = /UNABLE_TO_ACQUIRE_MEMORY.*in one piece.*Use more partitions/;

/** One string of a gigabyte. The system gives memory only to pages that are touched, and none is. */
const gigabyte = () => ({
  type: "string" as const,
  length: 1,
  validity: null,
  entries: { offsets: Int32Array.of(0, 2 ** 30), bytes: new Uint8Array(2 ** 30) },
  codes: null,
});

describe("refuses, rather than wrapping round,", () => {
  test("to join strings of 2 GB", () => {
    expect(() => concat([gigabyte(), gigabyte(), gigabyte()])).toThrow(REFUSAL);
  });

  test("to add a string to 2 GB of them", () => {
    const builder = new EntriesBuilder(4);
    Object.assign(builder, { offsets: Int32Array.of(2 ** 31 - 20, 0, 0), bytes: new Uint8Array(2 ** 31 + 100) });
    expect(() => builder.addText("ten letter")).toThrow(REFUSAL);
  });

  test("to make a block of 2 GB from smaller columns", () => {
    expect(() => encodeBlock({ length: 1, columns: [gigabyte(), gigabyte()] })).toThrow(REFUSAL);
  });

  test("to join more rows than an int32 counts, even with no columns", () => {
    const batch = { length: 2 ** 30, columns: [] };
    expect(() => concatBatches([batch, batch, batch], [])).toThrow(REFUSAL);
    expect(() => decodeBlocks([batch, batch, batch].map(encodeBlock), [])).toThrow(REFUSAL);
  });

  // 4,096 copies of a megabyte are exactly 2^32 bytes, which an int32 takes for none.
  const COPIES = 4096;
  const megabyte = "x".repeat(2 ** 20);

  test("to copy one long string for many rows", () => {
    const { entries } = vectorOf("string", [megabyte]) as never;
    expect(() => pickEntries(entries, new Int32Array(COPIES))).toThrow(REFUSAL);
  });

  test("to hash one long array for many rows", () => {
    const lists = constantVector(arrayOf("boolean"), Array(2 ** 20).fill(true), COPIES);
    expect(() => hashRows([lists], COPIES)).toThrow(REFUSAL);
  });

  test("to join arrays of more elements than an int32 counts", () => {
    const elements = { type: "boolean", length: 2 ** 30, validity: null, values: new Uint8Array(2 ** 30) };
    const entries = { offsets: Int32Array.of(0, 2 ** 30), elements };
    const lists = { type: arrayOf("boolean"), length: 1, validity: null, entries, codes: null };
    expect(() => concat([lists, lists, lists])).toThrow(/array elements in one piece/);
  });

  test("to shuffle rows of one long string, and the next shuffle works", () => {
    const dictionary = vectorOf("string", [megabyte, ...Array(17 * COPIES).fill("")]);
    // Each partition has far fewer rows than the column has entries, so each row gets a copy of its string.
    const many = { ...dictionary, length: 2 * COPIES, codes: new Int32Array(2 * COPIES) };
    const partitions = new Int32Array(2 * COPIES).fill(1, COPIES);
    expect(() => encodePartitions({ length: 2 * COPIES, columns: [many] }, partitions, 2)).toThrow(REFUSAL);

    const [{ block }] = encodePartitions(
      { length: 2, columns: [vectorOf("string", ["a", "b"])] },
      new Int32Array(2),
      1,
    );
    expect(toValues(decodeBlocks([block], [{ type: "string" }]).columns[0])).toEqual(["a", "b"]);
  });

  test("a kernel's own allocation whose size passes 32 bits", () => {
    const entryCount = 2 ** 30;
    expect(() => withKernels(() => kernels.listUsedEntries(0, entryCount, 0, 0, 0))).toThrow(REFUSAL);
  });
});
