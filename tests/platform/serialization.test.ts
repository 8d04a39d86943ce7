// An RDD's byte budgets hold in a browser only if its values take the same bytes there.
import v8 from "node:v8";
import fc from "fast-check";
import { expect, test } from "vitest";
import { deserialize } from "../../lib/platform/browser/serialization/read.js";
import { serialize } from "../../lib/platform/browser/serialization/write.js";

const anything = fc.anything({
  stringUnit: "binary",
  withBigInt: true,
  withDate: true,
  withMap: true,
  withSet: true,
  withSparseArray: true,
  withTypedArray: true,
});

test("V8 reads what the browser writes, and the browser reads what V8 writes", () => {
  const roundTrips = fc.property(anything, (value) => {
    const expected = v8.deserialize(v8.serialize(value));
    expect(v8.deserialize(serialize(value))).toStrictEqual(expected);
    expect(deserialize(v8.serialize(value))).toStrictEqual(expected);
    expect(deserialize(serialize(value))).toStrictEqual(expected);
  });
  fc.assert(roundTrips, { seed: 1, numRuns: 500 });
});

const shared = { plate: "ABC1234" };
const cycle = { name: "loop", self: undefined };
cycle.self = cycle;

test.each([
  [
    "pairs",
    [
      ["NY", 1],
      ["NJ", -70_000],
      ["é", 2.5],
      ["駐車", null],
    ],
  ],
  ["rows", [{ plate: "ABC1234", fine: 65, paid: true, 2016: undefined, summons: 7_000_000_001 }]],
  ["repeated objects", [shared, shared, cycle]],
  ["collections", [new Map([["a", new Set([1n, -(2n ** 70n)])]]), new Date(0), /a.b/gisu]],
  ["bytes", [new Float64Array([1, 2]), Buffer.from("abc"), new ArrayBuffer(3), new DataView(new ArrayBuffer(2))]],
  ["a key named __proto__", JSON.parse('{"__proto__": 1}')],
])("%s take exactly V8's bytes", (_, value) => {
  const bytes = v8.serialize(value);
  expect(Buffer.from(serialize(value))).toEqual(bytes);
  expect(deserialize(bytes)).toStrictEqual(v8.deserialize(bytes));
});

test.each([[() => 1], [Symbol("s")], [Promise.resolve()], [new WeakMap()]])("%s is refused, as by V8", (value) => {
  expect(() => serialize([value])).toThrow("could not be cloned");
  expect(() => v8.serialize([value])).toThrow("could not be cloned");
});
