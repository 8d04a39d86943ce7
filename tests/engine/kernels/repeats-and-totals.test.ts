// The faster ways to group, add up and round, each against the plain way of doing the same.
import fc from "fast-check";
import { expect, test } from "vitest";
import { presence } from "../../../lib/columns/booleans.js";
import { vectorOf } from "../../../lib/columns/build.js";
import { distinctRows, forAllRows } from "../../../lib/columns/distinct-rows.js";
import { take } from "../../../lib/columns/take.js";
import { toValues } from "../../../lib/columns/vector.js";
import { ExactTotals } from "../../../lib/functions/aggregate/exact-totals.js";
import { makeCall } from "../../../lib/functions/call.js";
import { castTo } from "../../../lib/functions/cast.js";
import { compileProjection, evaluateConstant } from "../../../lib/operators/evaluate.js";
import { shortcutFor } from "../../../lib/operators/vectorized/index.js";
import { attribute, literal } from "../../../lib/plan/expression.js";
import { parseType } from "../../../lib/plan/sql/ddl.js";
import { civilFromDays } from "../../../lib/values/calendar.js";
import { numberToDecimal, parseDecimal, parseDigits, rescale } from "../../../lib/values/decimal.js";
import { toLong } from "../../../lib/values/long.js";
import { VALUES, wideDecimals } from "../../support/columns.js";
import { holds, numbersBelow, upTo } from "../../support/kernels.js";

const CLOSE_VALUES = {
  boolean: fc.boolean(),
  int: fc.integer({ min: -3, max: 3 }),
  date: fc.integer({ min: 2 ** 31 - 4, max: 2 ** 31 - 1 }),
  long: fc.bigInt(-(2n ** 63n), 3n - 2n ** 63n),
  string: VALUES.string,
};
const closePool = fc
  .constantFrom(...Object.keys(CLOSE_VALUES))
  .chain((type) =>
    fc.array(fc.option(CLOSE_VALUES[type]), { minLength: 1, maxLength: 6 }).map((values) => vectorOf(type, values)),
  );
const picked = (pool, length, seed) => take(pool, numbersBelow(pool.length, length, seed));

test("each row's stand-in has the same values, and is the first of its kind", () =>
  holds(fc.array(closePool, { maxLength: 3 }), fc.integer({ min: 1, max: 900 }), fc.nat(), (pools, length, seed) => {
    const columns = pools.map((pool, index) => picked(pool, length, seed + index));
    const distinct = distinctRows(columns, length, 512);
    const { rows } = distinct;
    for (const column of columns) expect(toValues(forAllRows(take(column, rows), distinct))).toEqual(toValues(column));
    const positions = Array.from(distinct.slots, (slot) => distinct.positions[slot]);
    expect([...rows]).toEqual(upTo(rows.length).map((position) => positions.indexOf(position)));
    expect(rows.length).toBeLessThanOrEqual(pools.reduce((product, pool) => product * pool.length, 1));
  }));

test.each(["int", "long"])("a %s outside the range of the first rows is found wherever it lies", (type) =>
  holds(fc.nat(999), fc.constantFrom(-1, 3), (row, outlier) => {
    const column = vectorOf(type, [...numbersBelow(3, 1000, row)].with(row, outlier));
    const distinct = distinctRows([column], 1000, 512);
    expect(toValues(forAllRows(take(column, distinct.rows), distinct))).toEqual(toValues(column));
  }),
);

test("a shared expression is computed once, and one that differs in any way is not taken for it", () => {
  const x = attribute({ name: "x", type: "double", nullable: true }, 1);
  const times = (factor) => makeCall("*", [x, literal(factor, "double")], "ansi");
  const text = (value) => makeCall("concat", [castTo(x, "string", "ansi"), literal(value, "string")], "ansi");
  const project = compileProjection([times(0), times(0), times(-0), text("null"), text(null)], [x], 0);
  const { columns } = project({ length: 1, columns: [vectorOf("double", [2])] });
  expect(columns[1]).toBe(columns[0]);
  expect(columns.flatMap(toValues)).toEqual([0, 0, -0, "2.0null", null]);
  expect(toValues(project({ length: 1, columns: [vectorOf("double", [-2])] }).columns[1])).toEqual([-0]);
});

test("numbers that lie far apart have no stand-ins", () => {
  expect(distinctRows([vectorOf("long", [-(2n ** 63n), 2n ** 63n - 1n])], 2, 512)).toBeUndefined();
  expect(distinctRows([vectorOf("int", [0, 30]), vectorOf("int", [0, 30])], 2, 512)).toBeUndefined();
});

test("an expression that runs once for each value gives what it gives row by row", () => {
  const call = (name, ...args) => makeCall(name, args, "ansi");
  const input = [
    attribute({ name: "day", type: "date", nullable: true }, 1),
    attribute({ name: "n", type: "int", nullable: true }, 2),
  ];
  const label = (day, n) =>
    call(
      "when",
      call("and", call(">", n, literal(0, "int")), call("<", day, literal(20, "date"))),
      castTo(call("date_trunc", literal("month", "string"), day), "string", "ansi"),
      call("or", call("isnull", day), call("=", n, literal(0, "int"))),
      call("coalesce", call("dayname", day), literal("none", "string")),
    );
  const days = picked(vectorOf("date", [null, ...upTo(60).map((day) => day - 20)]), 1500, 1);
  const numbers = picked(vectorOf("int", [null, -1, 0, 1]), 1500, 2);
  const [labels] = compileProjection([label(...input)], input, 0)({ length: 1500, columns: [days, numbers] }).columns;
  const plainNumbers = toValues(numbers);
  const oneByOne = toValues(days).map((day, row) =>
    evaluateConstant(label(literal(day, "date"), literal(plainNumbers[row], "int"))),
  );
  expect(toValues(labels)).toEqual(oneByOne);
  expect(labels.entries.offsets.length).toBeLessThan(300);
});

test("presence tells the nulls from the values", () =>
  holds(fc.array(fc.option(fc.nat()), { maxLength: 70, size: "max" }), (values) => {
    expect(toValues(presence(vectorOf("int", values)))).toEqual(values.map((value) => value !== null));
    expect(toValues(presence(vectorOf("int", values), 0))).toEqual(values.map((value) => value === null));
  }));

test.each([
  ["decimal(38,0)", "decimal(38,0)", wideDecimals, 10n ** 38n],
  ["decimal(18,0)", "decimal(28,0)", fc.bigInt(1n - 10n ** 18n, 10n ** 18n - 1n).map(toLong), 10n ** 28n],
  ["long", "decimal(19,0)", VALUES.long, 10n ** 19n],
  [
    "long",
    "decimal(22,0)",
    fc
      .nat(62)
      .chain((bits) => fc.constantFrom(2n ** BigInt(bits), -(2n ** BigInt(bits)), 0n))
      .map(toLong),
    10n ** 22n,
  ],
  [
    "decimal(30,0)",
    "decimal(38,0)",
    fc.oneof({ arbitrary: fc.integer(), weight: 40 }, { arbitrary: fc.constant(10n ** 29n), weight: 1 }),
    10n ** 38n,
  ],
])("exact totals of %s equal those of bigints", (amountType, totalType, amount, limit) =>
  holds(fc.array(fc.array(fc.tuple(fc.nat(3), fc.option(amount)), { maxLength: 30 }), { maxLength: 3 }), (batches) => {
    const totals = new ExactTotals(parseType(totalType), "try");
    const plain = Array(5).fill(null);
    for (const rows of batches) {
      totals.add(
        Int32Array.from(rows, ([group]) => group),
        vectorOf(
          parseType(amountType),
          rows.map(([, value]) => value),
        ),
        4,
      );
      for (const [group, value] of rows) if (value !== null) plain[group] = (plain[group] ?? 0n) + BigInt(value);
    }
    const fitting = plain.map((total) => (total !== null && total < limit && -total < limit ? toLong(total) : null));
    expect(toValues(totals.toVector(5))).toEqual(fitting);
  }),
);

test("the calendar agrees with Date on every day of two cycles of 400 years", () => {
  const wrong = upTo(2 * 146_097)
    .map((index) => index - 800_000)
    .filter((days) => {
      const date = new Date(days * 86_400_000);
      const { year, month, day } = civilFromDays(days);
      return year !== date.getUTCFullYear() || month !== date.getUTCMonth() + 1 || day !== date.getUTCDate();
    });
  expect(wrong).toEqual([]);
});

test.each(["year", "quarter", "month", "day"])(
  "the kernel's %s is the calendar's, on every day that it takes",
  (name) => {
    const shortcut = shortcutFor(makeCall(name, [attribute({ name: "day", type: "date", nullable: true }, 1)], "ansi"));
    const partsOf = (values) =>
      shortcut([{ type: "date", length: values.length, validity: null, values }], values.length);
    const days = new Int32Array(2 ** 22).map((_, index) => index - 719_468);
    const plain = (day) => (name === "quarter" ? Math.ceil(civilFromDays(day).month / 3) : civilFromDays(day)[name]);
    const { values } = partsOf(days);
    expect(days.findIndex((day, row) => values[row] !== plain(day))).toBe(-1);
    for (const day of [days[0] - 1, days.at(-1) + 1]) expect(partsOf(Int32Array.of(day))).toBeUndefined();
  },
);

test("a double rounds as its printed digits do", () => {
  const nearTies = fc.tuple(fc.integer(), fc.nat(8)).map(([digits, scale]) => Number(`${digits}5e-${scale}`));
  const doubles = fc.oneof(nearTies, fc.double({ min: -1e13, max: 1e13, noNaN: true }));
  const check = (value, scale, name) => {
    const digits = parseDigits(String(value));
    const rounding = name === "round" ? "halfUp" : "halfEven";
    const expected = Number(`${rescale(digits.unscaled, digits.scale, scale, rounding)}e${-scale}`);
    expect(evaluateConstant(makeCall(name, [literal(value, "double"), literal(scale, "int")], "ansi"))).toBe(expected);
  };
  fc.assert(fc.property(doubles, fc.nat(8), fc.constantFrom("round", "bround"), check), { numRuns: 2000 });
});

test("a double becomes the decimal that its printed digits do", () => {
  const nearTie = fc.tuple(fc.integer(), fc.nat(7)).map(([whole, digits]) => Number(`${whole}5e-${digits}`));
  const doubles = fc.oneof(fc.double({ noNaN: true, min: -1e14, max: 1e14 }), nearTie, fc.constantFrom(-0.001, 9.999));
  const types = fc.constantFrom(...["3,2", "12,2", "18,0", "18,6", "38,18"].map((sizes) => `decimal(${sizes})`));
  holds(fc.array(doubles, { minLength: 20 }), types.map(parseType), (values, type) =>
    expect(values.map((value) => numberToDecimal(value, type))).toEqual(
      values.map((value) => parseDecimal(String(value), type)),
    ),
  );
});

test("a function of a computed date, which runs once for each date, gives what it gives row by row", () => {
  const moment = attribute({ name: "moment", type: "timestamp", nullable: true }, 1);
  const weekOf = (timestamp) => makeCall("weekofyear", [castTo(timestamp, "date", "ansi")], "ansi");
  const moments = [...numbersBelow(60 * 86_400, 600, 3)].map((seconds) => (seconds % 9 === 0 ? null : seconds * 1e6));
  const project = compileProjection([weekOf(moment)], [moment], 0);
  const { columns } = project({ length: moments.length, columns: [vectorOf("timestamp", moments)] });
  expect(toValues(columns[0])).toEqual(moments.map((each) => evaluateConstant(weekOf(literal(each, "timestamp")))));
});
