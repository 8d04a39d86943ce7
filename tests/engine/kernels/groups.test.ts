// Each kernel against the plain way of doing the same.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { vectorOf } from "../../../lib/columns/build.js";
import { kernels } from "../../../lib/columns/kernels.js";
import { KeyTable } from "../../../lib/columns/key-table.js";
import { toValues } from "../../../lib/columns/vector.js";
import { summing, Totals } from "../../../lib/functions/aggregate/totals.js";
import { addExact } from "../../../lib/values/long.js";
import { VALUES } from "../../support/columns.js";
import { holds, numbersBelow, upTo } from "../../support/kernels.js";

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
        const table = new KeyTable([type]);
        const known = new Map();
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

  test.each(["int string", "long long", "string long int long", "long long long long"])(
    "numbers keys of %s as a Map does, while their grid grows and is given up",
    (names) => {
      const types = names.split(" ");
      const part = (type) =>
        fc.tuple(
          fc.oneof(
            { arbitrary: fc.constant(0), weight: 12 },
            { arbitrary: fc.constantFrom(...centres[type]), weight: 1 },
          ),
          fc.nat(12),
        );
      const batch = fc.tuple(fc.nat(700), ...types.map(part));
      holds(fc.array(batch, { maxLength: 5 }), fc.nat(6), (batches, frozenFrom) => {
        const table = new KeyTable(types);
        const known = new Map();
        batches.forEach(([length, ...parts], index) => {
          if (index === frozenFrom) table.freeze();
          const columns = parts.map(([centre, spread], column) =>
            Array.from(numbersBelow(spread + 1, length, 9 * index + column), (offset) =>
              offset === 9 ? null : types[column] === "string" ? String(centre + offset) : addExact(centre, offset),
            ),
          );
          const keys = upTo(length).map((row) => columns.map((values) => values[row]).join());
          for (const key of keys) if (index < frozenFrom && !known.has(key)) known.set(key, known.size);
          const vectors = columns.map((values, column) => vectorOf(types[column], values));
          expect(table.numberRows(vectors, length).join()).toBe(keys.map((key) => known.get(key) ?? -1).join());
        });
        const stored = table.toVectors().map(toValues);
        expect(upTo(table.size).map((row) => stored.map((values) => values[row]).join())).toEqual([...known.keys()]);
        table.clear();
      });
    },
  );

  test.each([["string"], ["double"]])("numbers many new %s keys, and finds them again", (type) => {
    const table = new KeyTable([type]);
    const keys = vectorOf(type, upTo(50_000).map(type === "string" ? String : Number));
    for (const pass of [1, 2])
      expect([pass, table.numberRows([keys], 50_000).findIndex((number, row) => number !== row)]).toEqual([pass, -1]);
    table.clear();
  });

  test("stays small for a few numbers that lie far apart, however many rows have them", () => {
    const table = new KeyTable(["int"]);
    const keys = vectorOf(
      "int",
      upTo(30_000).map((row) => (row % 3) * 100_000),
    );
    for (const pass of [1, 2])
      expect([pass, ...table.numberRows([keys], 30_000).subarray(-4)]).toEqual([pass, 2, 0, 1, 2]);
    expect(table.heldBytes).toBeLessThan(10_000);
    table.clear();
  });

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

test("doubles add up in the order of the rows, and are counted", () =>
  holds(fc.array(fc.tuple(fc.nat(3), fc.option(VALUES.double))), fc.constantFrom(4, 600), (rows, groupCount) => {
    const sum = summing();
    const counts = new Totals();
    const groups = Int32Array.from(rows, ([group]) => group);
    const values = vectorOf(
      "double",
      rows.map(([, value]) => value),
    );
    sum.update(groups, [values], groupCount);
    counts.count(groups, [values], groupCount);
    const own = upTo(groupCount).map((group) => rows.flatMap(([at, value]) => (at === group ? (value ?? []) : [])));
    expect(toValues(sum.result(groupCount))).toEqual(
      own.map((all) => (all.length === 0 ? null : all.reduce((a, b) => a + b, 0))),
    );
    expect(toValues(counts.toVector("long", groupCount))).toEqual(own.map(({ length }) => length));
  }));

test("a sum of nothing but -0.0 is 0.0, not null", () => {
  const sum = summing();
  sum.update(Int32Array.of(0), [vectorOf("double", [-0])], 2);
  expect(toValues(sum.result(2))).toEqual([0, null]);
});
