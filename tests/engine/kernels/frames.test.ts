// The kernel that aggregates a window's frames, against the accumulators, and ranks by batches against ranks at once.
import fc from "fast-check";
import { expect, test } from "vitest";
import { vectorOf } from "../../../lib/columns/build.js";
import { runsOfEqual } from "../../../lib/columns/order.js";
import { inBatches, take } from "../../../lib/columns/take.js";
import { toValues } from "../../../lib/columns/vector.js";
import { aggregateOf } from "../../../lib/functions/registry.js";
import { aggregateFrames } from "../../../lib/operators/window/aggregate-frames.js";
import { foldFrames } from "../../../lib/operators/window/folded-frames.js";
import { framesOf } from "../../../lib/operators/window/frames.js";
import { ranker } from "../../../lib/operators/window/ranks.js";
import { attribute, literal } from "../../../lib/plan/expression.js";
import { parseType } from "../../../lib/plan/sql/ddl.js";
import { toLong } from "../../../lib/values/long.js";
import { holds, inOrder, keyed, KINDS, numbersBelow, pool, upTo } from "../../support/kernels.js";

const bounds = fc.constantFrom(-Infinity, -Infinity, -40, -2, 0, 0, 1, 30, Infinity);
const frame = fc
  .tuple(fc.constantFrom("rows", "range"), bounds, bounds)
  .map(([unit, a, b]) => ({ unit, from: Math.min(a, b, 30), to: Math.max(a, b, -40) }));

/** Groups of some size, in which runs of rows tie in the order. */
const windows = fc
  .tuple(fc.integer({ min: 1, max: 150 }), fc.constantFrom(1, 7, 90), fc.constantFrom(1, 3, 30), frame)
  .map(([length, groupSize, tieSize, frame]) => {
    const [group, order] = [groupSize, tieSize].map((size) =>
      vectorOf(
        "int",
        upTo(length).map((row) => Math.floor(row / size)),
      ),
    );
    const rows = { length, groups: runsOfEqual([group], length), peers: runsOfEqual([group, order], length) };
    return framesOf({ frame, orders: [{ ascending: true, nullsFirst: true }] }, rows, () => order);
  });

/** Whether the kernel took the call. If it did, it must have added the same rows, and got the same results. */
function isFolded(name, type, values, frames, ...flags): boolean {
  const input = take(values, numbersBelow(values.length, frames.starts.length, 1));
  const args = [{ type: input.type }, ...flags.map((flag) => literal(flag, "boolean"))];
  const call = { kind: "aggregate", name, type, args, mode: "ansi" };
  const folded = foldFrames(call, [input], frames);
  if (!folded) return false;
  let rowsAdded = 0;
  function counting() {
    const accumulator = aggregateOf(call).accumulator(call);
    const update = (groups, inputs, groupCount) => {
      rowsAdded += groups.length;
      accumulator.update(groups, inputs, groupCount);
    };
    return { ...accumulator, update };
  }
  expect(toValues(folded.values), name).toEqual(toValues(aggregateFrames(counting, [input], frames, false)));
  expect(folded.rowsAdded, name).toBe(rowsAdded);
  return true;
}

test("values of any type are counted and picked", () =>
  holds(pool, windows, fc.boolean(), (values, frames, ignoreNulls) => {
    expect(isFolded("count", "long", values, frames)).toBe(true);
    for (const name of ["min", "max"]) expect(isFolded(name, values.type, values, frames)).toBe(true);
    for (const name of ["first", "last"]) expect(isFolded(name, values.type, values, frames, ignoreNulls)).toBe(true);
  }));

const upToDigits = (digits) =>
  fc.bigInt({ min: 1n - 10n ** BigInt(digits), max: 10n ** BigInt(digits) - 1n }).map(toLong);

test.each([
  ["int", KINDS.int, "long", "double", true],
  ["double", KINDS.double, "double", "double", true],
  ["decimal(7,2)", upToDigits(7), "decimal(17,2)", "decimal(11,6)", true],
  ["decimal(15,2)", upToDigits(15), "decimal(25,2)", "decimal(19,6)", true],
  ["decimal(36,4)", upToDigits(12), "decimal(38,4)", "decimal(38,8)", true],
  // A sum of these may overflow a long.
  ["long", KINDS.long, "long", "double", false],
  ["decimal(20,0)", upToDigits(19), "decimal(30,0)", "decimal(24,4)", false],
])("values of the type %s are added up", (ddl, value, sumType, meanType, isAlwaysFolded) =>
  holds(fc.array(fc.option(value), { minLength: 1 }), windows, (few, frames) => {
    const values = vectorOf(parseType(ddl), few);
    const isSumFolded = isFolded("sum", parseType(sumType), values, frames);
    const isMeanFolded = isFolded("avg", parseType(meanType), values, frames);
    if (isAlwaysFolded) expect([isSumFolded, isMeanFolded]).toEqual([true, true]);
  }),
);

test("rows get the same ranks wherever their batches end", () =>
  holds(keyed, fc.constantFrom(1, 7, 100), (batch, batchRows) => {
    const sorted = inOrder(batch);
    const columns = sorted.columns.map(({ type }, id) => attribute({ name: `c${id}`, type, nullable: true }, id + 1));
    const keys = { keys: columns.slice(0, -1), orders: [{ key: columns.at(-1) }] };
    const calls = ["row_number", "rank", "dense_rank"].map((name) => ({ name, args: [] }));
    const newRanker = () => ranker({ columns, partitionId: 0 }, keys, calls);
    const rank = newRanker();
    const pieces = Array.from(inBatches(sorted, batchRows), (piece) => rank(piece).map(toValues));
    expect(calls.map((_, call) => pieces.flatMap((piece) => piece[call]))).toEqual(newRanker()(sorted).map(toValues));
  }));
