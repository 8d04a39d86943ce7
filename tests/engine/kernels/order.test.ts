// Each kernel against the plain way of doing the same.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { vectorOf } from "../../../lib/columns/build.js";
import { concat } from "../../../lib/columns/concat.js";
import { kept } from "../../../lib/columns/keep.js";
import {
  boundsBefore,
  extremeRows,
  firstInGroups,
  matchSorted,
  rowComparator,
  rowsBefore,
  rowsUpTo,
  runsOfEqual,
  sortedRows,
} from "../../../lib/columns/order.js";
import { RowPartitions } from "../../../lib/columns/row-partitions.js";
import { inBatches, NO_ROW, sliceBatch } from "../../../lib/columns/take.js";
import { toValues } from "../../../lib/columns/vector.js";
import { sortInMemory } from "../../../lib/operators/memory/sort-in-memory.js";
import { ASCENDING, compareOf, holds, inOrder, keyed, numbersBelow, spansAsRows, upTo } from "../../support/kernels.js";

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

test.each([3, 1e9])("sorting in partitions gives the same rows, with keys below %i", (limit) => {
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

test("partitions give back the rows that were added to them, in order", () =>
  holds(keyed, fc.integer({ min: 1, max: 200 }), (whole, rows) => {
    const batches = [...inBatches(whole, rows)];
    const places = numbersBelow(5, whole.length, rows);
    const partitions = new RowPartitions(6, whole.columns, batches);
    batches.forEach((batch, index) => partitions.add(batch, places.subarray(index * rows, (index + 1) * rows)));
    for (const partition of upTo(6))
      expect(partitions.rowsOf(partition).columns.map(toValues)).toEqual(
        whole.columns.map((column) => toValues(column).filter((_, row) => places[row] === partition)),
      );
    partitions.end();
  }));

test("counting the sorted rows that come before another", () =>
  holds(keyed, fc.nat(90), (batch, cut) => {
    const keys = inOrder(sliceBatch(batch, 0, 60));
    const others = sliceBatch(batch, 0, cut + 1);
    const orders = upTo(keys.length).map((row) => compareOf(keys, others)(row, others.length - 1));
    expect([rowsBefore(keys, others), rowsUpTo(keys, others)]).toEqual([
      orders.filter((order) => order < 0).length,
      orders.filter((order) => order <= 0).length,
    ]);
  }));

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
    const left = inOrder(sliceBatch(batch, 0, cut));
    const right = inOrder(sliceBatch(batch, cut, 120));
    const compare = compareOf(left, right);
    const values = left.columns.map(toValues);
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

test("the range of each string, when the bounds start alike and the rows may not", () => {
  const ending = fc.string({ unit: fc.constantFrom("\0", "a", "b", "é"), maxLength: 10 });
  const start = "Customer#0000";
  const row = fc.tuple(fc.nat(start.length + 6), ending).map(([size, rest]) => start.slice(0, size) + rest);
  const direction = fc.record({ ascending: fc.boolean(), nullsFirst: fc.boolean() });
  const batchOf = (values) => ({ length: values.length, columns: [vectorOf("string", values)] });
  holds(fc.array(fc.option(row)), fc.array(ending), direction, (rows, endings, direction) => {
    const texts = endings.map((rest) => start + rest);
    const bounds = inOrder(batchOf(texts), [direction]);
    const batch = batchOf([...rows, ...texts]);
    const compare = rowComparator(batch.columns, bounds.columns, [direction]);
    const before = (row) => upTo(bounds.length).filter((bound) => compare(row, bound) > 0).length;
    expect([...boundsBefore(batch, bounds, [direction])]).toEqual(upTo(batch.length).map(before));
  });
});

test("the least and the greatest", () =>
  holds(keyed, ({ length, columns: [vector] }) => {
    fc.pre(vector.validity === null);
    const compare = rowComparator([vector], [vector], [ASCENDING]);
    const [least, greatest] = extremeRows(vector);
    expect(upTo(length).filter((row) => compare(row, least) < 0 || compare(row, greatest) > 0)).toEqual([]);
  }));

const SPREAD = {
  "close longs": ["long", (n) => 7e9 + (n % 50_000)],
  "longs that differ in their last bits, around far centres": [
    "long",
    (n) => (n % 5) * 2 ** 50 + (n % 4093) * 2 ** 20 + (n % 1021),
  ],
  "doubles of both signs": ["double", (n) => (n % 2 ? -1 : 1) * 1.01 ** (n % 3001) + (n % 7) / 2 ** 30],
  "digits after a shared start": ["string", (n) => `receipt-${n % 1e9}`],
  "letters and digits": ["string", (n) => (n % 3e6).toString(36).repeat(1 + (n % 3))],
};

describe.each(Object.keys(SPREAD))("many %s", (name) => {
  const [type, valueOf] = SPREAD[name];
  const batchOf = (length, seed) => ({
    length,
    columns: [vectorOf(type, Array.from(numbersBelow(2 ** 31, length, seed), valueOf))],
  });
  const firstDifference = (found, expected) => expected.findIndex((value, place) => found[place] !== value);

  // On either side of the sizes at which the method changes.
  test.each([1023, 1025, 20_002, 65_536, 65_537])("sort as the comparator says, %i of them", (length) => {
    const { columns } = batchOf(length, length);
    const directions = [{ ascending: length % 2 === 1, nullsFirst: true }];
    const expected = upTo(length).sort(rowComparator(columns, columns, directions));
    expect(firstDifference(sortedRows(columns, directions, length), expected)).toBe(-1);
  });

  test("fall in the right one of 200 ranges", () => {
    const batch = batchOf(2000, 1);
    const bounds = inOrder(batchOf(199, 1));
    const compare = compareOf(batch, bounds);
    const expected = upTo(2000).map((row) => upTo(199).filter((bound) => compare(row, bound) > 0).length);
    expect(firstDifference(boundsBefore(batch, bounds, [ASCENDING]), expected)).toBe(-1);
  });

  test("merge with a side that reaches further", () => {
    const left = sliceBatch(inOrder(batchOf(900, 1)), 300, 500);
    const right = inOrder(batchOf(600, 1));
    const compare = compareOf(left, right);
    const expected = upTo(200).map((row) => `${upTo(600).filter((other) => compare(row, other) === 0)}`);
    expect(spansAsRows(matchSorted(left, right))).toEqual(expected);
    expect(expected.filter(Boolean).length).toBeGreaterThan(100);
  });
});

test("the first value of each group, in either direction", () =>
  holds(keyed, fc.integer({ min: 1, max: 9 }), ({ length, columns: [vector], directions: [direction] }, count) => {
    const groups = numbersBelow(count, length, count);
    const values = toValues(vector);
    const present = upTo(length)
      .filter((row) => values[row] !== null)
      .sort(rowComparator([vector], [vector], [direction]));
    expect([...firstInGroups(vector, direction, groups, count)]).toEqual(
      upTo(count).map((group) => present.find((row) => groups[row] === group) ?? NO_ROW),
    );
  }));
