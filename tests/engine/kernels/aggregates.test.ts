// The aggregates that keep their state in columns, each against the plain way of doing the same.
import fc from "fast-check";
import { expect, test } from "vitest";
import { constantVector, vectorOf } from "../../../lib/columns/build.js";
import { take } from "../../../lib/columns/take.js";
import { toValues } from "../../../lib/columns/vector.js";
import { makeCall } from "../../../lib/functions/call.js";
import { aggregateOf } from "../../../lib/functions/registry.js";
import { attribute, literal } from "../../../lib/plan/expression.js";
import { comparatorFor } from "../../../lib/values/type-traits.js";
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
