// The aggregates that keep their state in columns, each against the plain way of doing the same.
import fc from "fast-check";
import { expect, test } from "vitest";
import { constantVector, vectorOf } from "../../../lib/columns/build.js";
import { take } from "../../../lib/columns/take.js";
import { toValues } from "../../../lib/columns/vector.js";
import { QuantileSummary } from "../../../lib/functions/aggregate/quantile-summary.js";
import { makeCall } from "../../../lib/functions/call.js";
import { aggregateOf } from "../../../lib/functions/registry.js";
import { attribute, literal } from "../../../lib/plan/expression.js";
import { comparatorFor, isOrderable } from "../../../lib/values/type-traits.js";
import { VALUES } from "../../support/columns.js";
import { holds, numbersBelow, pool, upTo } from "../../support/kernels.js";

const GROUPS = 5;

/** Runs a partial aggregate on each batch, and merges those. Gives each group's result, and its values in order. */
function aggregated(name, batches, ...constants) {
  const input = attribute({ name: "x", type: batches[0].type, nullable: true }, 1);
  const call = makeCall(name, [input, ...constants], "ansi");
  const final = aggregateOf(call).accumulator(call);
  const plain = upTo(GROUPS).map(() => []);
  batches.forEach((batch, seed) => {
    // The last group never has a row.
    const groups = numbersBelow(GROUPS - 1, batch.length, seed);
    const others = call.args.slice(1).map(({ type, value }) => constantVector(type, value, batch.length));
    const partial = aggregateOf(call).accumulator(call);
    partial.update(groups, [batch, ...others], GROUPS);
    final.merge(Int32Array.from(upTo(GROUPS)), partial.state(GROUPS), GROUPS);
    toValues(batch).forEach((value, row) => value !== null && plain[groups[row]].push(value));
  });
  return { results: toValues(final.result(GROUPS)), plain };
}

const batchesOf = (values, lengths) =>
  lengths.map((length, seed) => take(values, numbersBelow(values.length, length, seed + 9)));
const LENGTHS = fc.array(fc.nat(50), { minLength: 1, maxLength: 3 });

test.each([
  ["min", -1],
  ["max", 1],
])("%s keeps the first of a group's extreme values", (name, sign) =>
  holds(pool, LENGTHS, (values, lengths) => {
    const { results, plain } = aggregated(name, batchesOf(values, lengths));
    const compare = comparatorFor(values.type);
    const better = (best, next) => (best === null || sign * compare(next, best) > 0 ? next : best);
    expect(results).toEqual(plain.map((group) => group.reduce(better, null)));
  }),
);

test("collect_list keeps a group's values in the order of the rows", () =>
  holds(pool, LENGTHS, (values, lengths) => {
    const { results, plain } = aggregated("collect_list", batchesOf(values, lengths));
    expect(results).toEqual(plain);
  }));

const firstOfEach = (values, compare) =>
  values.filter((value, index) => values.findIndex((other) => compare(other, value) === 0) === index);

test("collect_set keeps the first of a group's equal values, in the order of the rows", () =>
  holds(pool, fc.array(fc.nat(50), { minLength: 1, maxLength: 8 }), (values, lengths) => {
    fc.pre(isOrderable(values.type));
    const { results, plain } = aggregated("collect_set", batchesOf(values, lengths));
    expect(results).toEqual(plain.map((group) => firstOfEach(group, comparatorFor(values.type))));
  }));

test("collect_set holds no more after many batches of the same values than after a few", () => {
  const call = makeCall("collect_set", [attribute({ name: "x", type: "int", nullable: true }, 1)], "ansi");
  const accumulator = aggregateOf(call).accumulator(call);
  const sizes = upTo(40).map(() => {
    accumulator.update(new Int32Array(1000), [vectorOf("int", upTo(1000))], 1);
    return accumulator.extraBytes();
  });
  expect(Math.max(...sizes)).toBeLessThanOrEqual(2 * sizes[0]);
});

/** The result of an aggregate with no keys, which has loops of its own. */
function ofAllRows(name, batches) {
  const call = makeCall(name, [attribute({ name: "x", type: batches[0].type, nullable: true }, 1)], "ansi");
  const accumulator = aggregateOf(call).accumulator(call);
  for (const batch of batches) accumulator.update(new Int32Array(batch.length), [batch], 1);
  return toValues(accumulator.result(1))[0];
}

const presentIn = (batches) => batches.flatMap((batch) => toValues(batch)).filter((value) => value !== null);

test("the only group's min and max are the first of its extreme values", () =>
  holds(pool, LENGTHS, (values, lengths) => {
    const batches = batchesOf(values, lengths);
    const compare = comparatorFor(values.type);
    expect(ofAllRows("min", batches)).toEqual(presentIn(batches).sort(compare)[0] ?? null);
    expect(ofAllRows("max", batches)).toEqual(presentIn(batches).sort((a, b) => compare(b, a))[0] ?? null);
  }));

test("the only group's doubles are added in the order of the rows", () =>
  holds(fc.array(fc.option(VALUES.double), { minLength: 1 }), LENGTHS, (values, lengths) => {
    const batches = batchesOf(vectorOf("double", values), lengths);
    const expected = presentIn(batches).reduce((total, value) => (total ?? 0) + value, null);
    expect(ofAllRows("sum", batches)).toBe(expected);
  }));

function expectPercentiles(batches, fraction, frequency) {
  const constants = [literal(fraction, "double"), literal(frequency, "int")];
  const { results, plain } = aggregated("discrete percentile", batches, ...constants);
  const sorted = plain.map((group) => group.flatMap((value) => Array(frequency).fill(value)).sort((a, b) => a - b));
  expect(results).toEqual(sorted.map((group) => group[Math.max(0, Math.ceil(group.length * fraction) - 1)] ?? null));
}

test("a percentile is the value at its place among the group's sorted values", () =>
  holds(
    fc.array(fc.option(fc.integer({ min: -9, max: 9 })), { minLength: 1 }),
    LENGTHS,
    fc.constantFrom(0, 0.3, 0.5, 1),
    fc.nat(2),
    (values, lengths, fraction, frequency) =>
      expectPercentiles(batchesOf(vectorOf("int", values), lengths), fraction, frequency),
  ));

test("a percentile loses no row when it adds up its repeats on the way", () =>
  expectPercentiles(batchesOf(vectorOf("int", upTo(20_000)), [40_000, 40_000]), 0.7, 1));

test("listagg joins a group's texts in the order of their keys, and of their rows where those tie", () =>
  holds(
    fc.array(fc.tuple(fc.option(VALUES.string), fc.option(fc.nat(3)), fc.nat(GROUPS - 2))),
    fc.record({ ascending: fc.boolean(), nullsFirst: fc.boolean() }),
    (rows, { ascending, nullsFirst }) => {
      const text = attribute({ name: "s", type: "string", nullable: true }, 1);
      const key = attribute({ name: "k", type: "int", nullable: true }, 2);
      const order = [key, literal(ascending, "boolean"), literal(nullsFirst, "boolean")];
      const call = makeCall("listagg within group", [text, literal("-", "string"), ...order], "ansi");
      const final = aggregateOf(call).accumulator(call);
      for (const part of [rows.slice(0, 4), rows.slice(4)]) {
        const field = (position) => part.map((row) => row[position]);
        const partial = aggregateOf(call).accumulator(call);
        const inputs = [vectorOf("string", field(0)), undefined, vectorOf("int", field(1))];
        partial.update(Int32Array.from(field(2)), inputs, GROUPS);
        final.merge(Int32Array.from(upTo(GROUPS)), partial.state(GROUPS), GROUPS);
      }

      const rankOf = ([, key]) => (key === null ? (nullsFirst ? -9 : 9) : ascending ? key : -key);
      const inOrder = rows.filter(([text]) => text !== null).sort((a, b) => rankOf(a) - rankOf(b));
      const texts = upTo(GROUPS).map((group) => inOrder.filter((row) => row[2] === group).map(([text]) => text));
      expect(toValues(final.result(GROUPS))).toEqual(texts.map((list) => (list.length > 0 ? list.join("-") : null)));
    },
  ));

test.each([[[NaN, -Infinity, Infinity]], [[0, -0, 0, -0]]])(
  "a summary that may drop nothing has thousands of values, among them %j, in Java's order",
  (unusual) => {
    const values = [...numbersBelow(500, 3000, 1)].map((number) => (number - 250) / 8).concat(unusual);
    const summary = new QuantileSummary(1e-9);
    for (const value of values) summary.add(value);
    const [, samples] = summary.contents();
    const expected = [...Float64Array.from(values).sort()];
    expect(samples.map(([value]) => value)).toEqual(expected);
  },
);
