// Each kernel against the plain way of doing the same, or against a library.
import fc from "fast-check";
import { readRleBitPackedHybrid } from "hyparquet/src/encoding.js";
import { snappyUncompress } from "hyparquet/src/snappy.js";
import { writeRleBitPackedHybrid } from "hyparquet-writer/src/encoding.js";
import { snappyCompress } from "hyparquet-writer/src/snappy.js";
import { ByteWriter } from "hyparquet-writer";
import { describe, expect, test } from "vitest";
import { encodeBlock, encodePartitions } from "../../lib/columns/block.js";
import { vectorOf } from "../../lib/columns/build.js";
import { concat } from "../../lib/columns/concat.js";
import { resultAt, kernels, room, withKernels } from "../../lib/columns/kernels.js";
import { kept } from "../../lib/columns/keep.js";
import { KeyTable } from "../../lib/columns/key-table.js";
import {
  boundsBefore,
  extremeRows,
  matchSorted,
  rowComparator,
  runsOfEqual,
  sortedRows,
} from "../../lib/columns/order.js";
import { rowsOtherThan, trueRows } from "../../lib/columns/select.js";
import { compact, inBatches, sliceBatch, take, takeBatch } from "../../lib/columns/take.js";
import { toValues } from "../../lib/columns/vector.js";
import { summing } from "../../lib/functions/aggregate/totals.js";
import { sortInMemory } from "../../lib/operators/memory/sort-in-memory.js";
import { findCells } from "../../lib/sources/csv/cells.js";
import { csvOptions } from "../../lib/sources/csv/options.js";
import {
  bytesIn,
  compressSnappy,
  decodeHybrid,
  encodeHybrid,
  uncompressSnappy,
} from "../../lib/sources/parquet/encodings.js";
import { decodePlain, encodePlain } from "../../lib/sources/parquet/plain.js";
import { addExact } from "../../lib/values/long.js";
import { VALUES } from "../support/columns.js";

fc.configureGlobal({ seed: 8, numRuns: 150 });
const holds = (...args) => fc.assert(fc.property(...args));
const upTo = (length) => Array.from({ length }, (_, row) => row);
const ASCENDING = { ascending: true, nullsFirst: true };

/** The same numbers every time, without fast-check's cost for each. */
function numbersBelow(limit, length, seed) {
  return Int32Array.from({ length }, () => ((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32) * limit);
}

const KINDS = {
  ...VALUES,
  // Long ones that differ late, or only in length.
  string: fc.oneof(
    VALUES.string,
    fc.tuple(fc.nat(20), fc.string({ maxLength: 2 })).map(([n, end]) => "\0".repeat(n) + end),
  ),
  date: fc.integer({ min: -50, max: 50 }),
  "array<int>": fc.array(fc.integer({ min: -1, max: 11 }), { maxLength: 2 }),
};
const pool = fc.constantFrom(...Object.keys(KINDS)).chain((type) =>
  fc
    .array(fc.oneof({ arbitrary: KINDS[type], weight: 30 }, { arbitrary: fc.constant(null), weight: 1 }), {
      minLength: 1,
      maxLength: 60,
      size: "max",
    })
    .map((values) => vectorOf(type, values)),
);
const direction = fc.record({ ascending: fc.boolean(), nullsFirst: fc.boolean() });
const keyed = fc
  .tuple(
    fc.array(pool, { minLength: 1, maxLength: 3 }),
    fc.integer({ min: 1, max: 600 }),
    fc.nat(),
    fc.tuple(direction, direction, direction),
  )
  .map(([pools, length, seed, directions]) => ({
    length,
    columns: pools.map((values, index) => take(values, numbersBelow(values.length, length, seed + index))),
    directions,
  }));
const inOrder = (batch, directions = batch.columns.map(() => ASCENDING)) =>
  takeBatch(batch, Int32Array.from(upTo(batch.length).sort(rowComparator(batch.columns, batch.columns, directions))));
const compareOf = (a, b) =>
  rowComparator(
    a.columns,
    b.columns,
    a.columns.map(() => ASCENDING),
  );
const spansAsRows = ({ starts, ends }) =>
  Array.from(starts, (start, row) => `${upTo(ends[row] - start).map((n) => start + n)}`);

describe("order", () => {
  test("sorting is stable, and agrees with the comparator", () =>
    holds(keyed, ({ length, columns, directions }) => {
      expect([...sortedRows(columns, directions, length)]).toEqual(
        upTo(length).sort(rowComparator(columns, columns, directions)),
      );
    }));

  test("strings that share a megabyte do not overflow the stack", () => {
    const texts = [3, 1, 4, 0, 2].map((end) => "x".repeat(2 ** 20) + end);
    expect([...sortedRows([vectorOf("string", texts)], [ASCENDING], 5)]).toEqual([3, 1, 4, 0, 2]);
  });

  test.each([3, 1e9])("sorting in piles gives the same rows, with keys below %i", (limit) => {
    const length = 600_000;
    const ints = (values) => ({ type: "int", length, validity: null, values });
    const keys = numbersBelow(limit, length, 1);
    const batch = { length, columns: [ints(keys), ints(Int32Array.from(upTo(length)))] };
    const readKeys = ({ length, columns }) => ({ length, columns: columns.slice(0, 1) });
    const directions = [{ ascending: false, nullsFirst: true }];
    const sorted = Array.from(
      sortInMemory([...inBatches(batch)], { columns: batch.columns, readKeys, directions }),
      (each) => kept(each),
    );
    const rows = concat(sorted.map(({ columns }) => columns[1])).values;
    const expected = upTo(length).sort((a, b) => keys[b] - keys[a]);
    expect([rows.length, expected.findIndex((row, place) => rows[place] !== row)]).toEqual([length, -1]);
  });

  test("runs of equal rows", () =>
    holds(keyed, (unsorted) => {
      const batch = inOrder(sliceBatch(unsorted, 0, 80));
      const compare = compareOf(batch, batch);
      const equals = (row) => `${upTo(batch.length).filter((other) => compare(row, other) === 0)}`;
      expect(spansAsRows(runsOfEqual(batch.columns, batch.length))).toEqual(upTo(batch.length).map(equals));
    }));

  test("merging two sorted sides finds the equal rows, and none for a null", () =>
    holds(keyed, fc.nat(90), (batch, cut) => {
      fc.pre(cut < batch.length);
      const [left, right] = [inOrder(sliceBatch(batch, 0, cut)), inOrder(sliceBatch(batch, cut, 120))];
      const [compare, values] = [compareOf(left, right), left.columns.map(toValues)];
      const matches = (row) =>
        `${upTo(right.length).filter((other) => values.every((own) => own[row] !== null) && compare(row, other) === 0)}`;
      expect(spansAsRows(matchSorted(left, right))).toEqual(upTo(left.length).map(matches));
    }));

  test("the range of each row", () =>
    holds(keyed, fc.nat(20), (batch, count) => {
      const bounds = inOrder(sliceBatch(batch, 0, count), batch.directions);
      const compare = rowComparator(batch.columns, bounds.columns, batch.directions);
      const before = (row) => upTo(bounds.length).filter((bound) => compare(row, bound) > 0).length;
      expect([...boundsBefore(batch, bounds, batch.directions)]).toEqual(upTo(batch.length).map(before));
    }));

  test("the least and the greatest", () =>
    holds(keyed, ({ length, columns: [vector] }) => {
      fc.pre(vector.validity === null);
      const compare = rowComparator([vector], [vector], [ASCENDING]);
      const [least, greatest] = extremeRows(vector);
      expect(upTo(length).filter((row) => compare(row, least) < 0 || compare(row, greatest) > 0)).toEqual([]);
    }));
});

describe("moving rows", () => {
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
      const [all, rows] = [toValues(source), numbersBelow(source.length, length, seed)];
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
    holds(fc.array(fc.option(fc.boolean())), (flags) => {
      const vector = vectorOf("boolean", flags);
      expect([...trueRows(vector)]).toEqual(upTo(flags.length).filter((row) => flags[row] === true));
      expect([...rowsOtherThan(vector, 0)]).toEqual(upTo(flags.length).filter((row) => flags[row] !== false));
    }));
});

describe("a key table", () => {
  const centres = {
    int: [0, 300, 2 ** 31 - 600, -(2 ** 31)],
    long: [0, 300, 2n ** 63n - 600n, -(2n ** 63n)],
    string: [0, 300],
  };

  test.each(Object.keys(centres))("numbers %s keys as a Map does, whether they lie close or far", (type) =>
    holds(
      fc.array(fc.tuple(fc.oneof(fc.constant(0), fc.constantFrom(...centres[type])), fc.nat(400), fc.nat(598))),
      fc.nat(9),
      (batches, frozenFrom) => {
        const [table, known] = [new KeyTable([type]), new Map()];
        batches.forEach(([centre, length, spread], index) => {
          if (index === frozenFrom) table.freeze();
          const keys = Array.from(numbersBelow(spread + 1, length, index), (offset) =>
            offset === 7 ? null : type === "string" ? String(centre + offset) : addExact(centre, offset),
          );
          for (const key of keys) if (index < frozenFrom && !known.has(key)) known.set(key, known.size);
          expect([...table.numberRows([vectorOf(type, keys)], length)]).toEqual(
            keys.map((key) => known.get(key) ?? -1),
          );
        });
        expect(toValues(table.toVectors()[0])).toEqual([...known.keys()]);
        table.clear();
      },
    ),
  );

  test("gives its memory back", () => {
    const keys = vectorOf("string", upTo(20_000).map(String));
    const fill = () => {
      const table = new KeyTable(["string", "string"]);
      table.numberRows([keys, keys], keys.length);
      table.clear();
    };
    fill();
    const before = kernels.memory.buffer.byteLength;
    for (let held = 0; held < 2 * before; held += 2 ** 20) fill();
    expect(kernels.memory.buffer.byteLength).toBe(before);
  });
});

test("a sum of longs is exact, and null for a group with no value", () =>
  holds(fc.array(fc.tuple(fc.nat(3), fc.option(VALUES.long))), (rows) => {
    const sum = summing((total) => (typeof total === "bigint" ? addExact(BigInt.asIntN(64, total), 0n) : total));
    for (const [group, value] of rows) sum.update(Int32Array.of(group), [vectorOf("long", [value])], 4);
    const plainly = (group) => {
      const own = rows.filter(([at, value]) => at === group && value !== null);
      return own.length === 0
        ? null
        : BigInt.asIntN(
            64,
            own.reduce((total, [, value]) => total + BigInt(value), 0n),
          );
    };
    expect(toValues(sum.result(4)).map((total) => (total === null ? null : BigInt(total)))).toEqual(
      upTo(4).map(plainly),
    );
  }));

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
  const uncompressed = (stored, size) =>
    withKernels(() => Buffer.from(resultAt(Uint8Array, uncompressSnappy(stored, size).at, size)));
  const decoded = (stored, width, count) =>
    withKernels(() => [...resultAt(Int32Array, decodeHybrid(bytesIn(stored), width, count).values, count)]);

  test("Snappy reads what the library writes, and the reverse", () =>
    holds(
      fc.oneof(
        bytes,
        fc.nat(70_000).map((size) => Buffer.from(numbersBelow(256, size, size))),
      ),
      (plain) => {
        expect(uncompressed(snappyCompress(plain), plain.length).equals(plain)).toBe(true);
        const read = Buffer.alloc(plain.length);
        snappyUncompress(compressSnappy(plain), read);
        expect(read.equals(plain)).toBe(true);
      },
    ));

  test("so do levels and codes", () =>
    holds(
      fc.integer({ min: 1, max: 22 }),
      fc.array(fc.tuple(fc.nat(), fc.constantFrom(1, 1, 2, 7, 8, 30)), { minLength: 1, size: "medium" }),
      (width, runs) => {
        const values = runs.flatMap(([value, count]) => Array(count).fill(value % 2 ** width));
        const [writer, stored, read] = [
          new ByteWriter(),
          encodeHybrid(Int32Array.from(values), width),
          new Int32Array(values.length),
        ];
        writeRleBitPackedHybrid(writer, values, width);
        expect(decoded(writer.getBytes(), width, values.length)).toEqual(values);
        readRleBitPackedHybrid({ view: new DataView(stored.buffer), offset: 0 }, width, read, stored.length);
        expect([...read]).toEqual(values);
      },
    ));

  test("plain strings come back", () =>
    holds(fc.array(KINDS.string), (texts) => {
      const stored = encodePlain(vectorOf("string", texts));
      expect(toValues(withKernels(() => decodePlain(bytesIn(stored), "string", texts.length)))).toEqual(texts);
    }));

  test("damaged input is read or refused, and the allocator survives it", () => {
    const next = () => withKernels(() => room(2 ** 16));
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
