import fc from "fast-check";
import { vectorOf } from "../../lib/columns/build.js";
import { briefly } from "../../lib/columns/loan.js";
import { rowComparator } from "../../lib/columns/order.js";
import { take, takeBatch } from "../../lib/columns/take.js";
import { ARRAYS, VALUES } from "./columns.js";
import { parseType } from "../../lib/plan/sql/ddl.js";

fc.configureGlobal({ seed: 8, numRuns: 100 });

/** A property holds both with ordinary arrays and on a loan. */
export function holds(...args) {
  const check = args.pop();
  const bothWays = (...values) => {
    check(...values);
    briefly(() => check(...values));
  };
  fc.assert(fc.property(...args, bothWays));
}

export const upTo = (length) => Array.from({ length }, (_, row) => row);
export const ASCENDING = { ascending: true, nullsFirst: true };

/** The same numbers every time, without fast-check's cost for each. */
export function numbersBelow(limit, length, seed) {
  return Int32Array.from({ length }, () => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return (seed / 2 ** 32) * limit;
  });
}

export const KINDS = {
  ...VALUES,
  // Long ones that differ late, or only in length.
  string: fc.oneof(
    VALUES.string,
    fc.tuple(fc.nat(20), fc.string({ maxLength: 2 })).map(([n, end]) => "\0".repeat(n) + end),
  ),
  date: fc.integer({ min: -50, max: 50 }),
  "array<int>": ARRAYS["array<int>"],
  "array<string>": ARRAYS["array<string>"],
  "array<array<double>>": ARRAYS["array<array<double>>"],
};
export const pool = fc.constantFrom(...Object.keys(KINDS)).chain((type) =>
  fc
    .array(fc.oneof({ arbitrary: KINDS[type], weight: 30 }, { arbitrary: fc.constant(null), weight: 1 }), {
      minLength: 1,
      maxLength: 60,
      size: "max",
    })
    .map((values) => vectorOf(parseType(type), values)),
);
const direction = fc.record({ ascending: fc.boolean(), nullsFirst: fc.boolean() });
export const keyed = fc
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
export const inOrder = (batch, directions = batch.columns.map(() => ASCENDING)) =>
  takeBatch(batch, Int32Array.from(upTo(batch.length).sort(rowComparator(batch.columns, batch.columns, directions))));
export const compareOf = (a, b) =>
  rowComparator(
    a.columns,
    b.columns,
    a.columns.map(() => ASCENDING),
  );
export const spansAsRows = ({ starts, ends }) =>
  Array.from(starts, (start, row) => `${upTo(ends[row] - start).map((n) => start + n)}`);
