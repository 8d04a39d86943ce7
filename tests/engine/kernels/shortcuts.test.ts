// Each shortcut of lib/operators/vectorized/ against the row function that it stands in for.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { vectorOf } from "../../../lib/columns/build.js";
import { briefly } from "../../../lib/columns/loan.js";
import { take } from "../../../lib/columns/take.js";
import { toValues } from "../../../lib/columns/vector.js";
import { makeCall } from "../../../lib/functions/call.js";
import { castFunction, castTo } from "../../../lib/functions/cast.js";
import { definitionOf } from "../../../lib/functions/registry.js";
import { arrayShortcuts } from "../../../lib/operators/vectorized/arrays.js";
import { CALL_SHORTCUTS, shortcutFor } from "../../../lib/operators/vectorized/index.js";
import { attribute, literal } from "../../../lib/plan/expression.js";
import { parseType } from "../../../lib/plan/sql/ddl.js";
import { toLong } from "../../../lib/values/long.js";
import { VALUES } from "../../support/columns.js";
import { numbersBelow } from "../../support/kernels.js";

/** Numbers from `least` to `greatest`. Each column keeps to one size, or nearly every batch would be given up. */
const wholes = (least: bigint, greatest: bigint) =>
  fc.constantFrom(3n, 9n, 20n, 31n, 32n, 53n, 60n, 62n, 63n, 64n, 127n).map((bits) => {
    const low = least > -(2n ** bits) ? least : -(2n ** bits);
    const high = greatest < 2n ** bits ? greatest : 2n ** bits;
    return fc.oneof(fc.bigInt(low, high), fc.constantFrom(low, high, 1n, -1n, 5n)).map(toLong);
  });
const integral = (name, bits: bigint) => ({ name, values: wholes(-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n) });
const decimal = (precision, scale) => {
  const greatest = 10n ** BigInt(precision) - 1n;
  return { name: `decimal(${precision},${scale})`, values: wholes(-greatest, greatest) };
};
const textOf = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 40, size: "medium" });
const shortTextOf = (...units) => fc.string({ unit: fc.constantFrom(...units), minLength: 1, maxLength: 4 });
const kind = (name, ...values) => ({ name, values: fc.constantFrom(...values) });

const INTEGRALS = [integral("tinyint", 8n), integral("smallint", 16n), integral("int", 32n), integral("bigint", 64n)];
const DECIMALS = [
  [1, 0],
  [4, 2],
  [15, 2],
  [18, 0],
  [18, 9],
  [19, 1],
  [32, 4],
  [38, 0],
  [38, 6],
  [38, 18],
].map(([p, s]) => decimal(p, s));
const DOUBLE = kind("double", VALUES.double, fc.constantFrom(0, -0, NaN, Infinity, -Infinity, 1.5));
const NUMBERS = [...INTEGRALS, ...DECIMALS, DOUBLE];
const STRING = kind(
  "string",
  textOf("a", "b", " ", "Z", "@", "[", "`", "{", "z", "A"),
  textOf("a", "b"),
  textOf("a", "b", " ", "é", "😀", "."),
);
const BINARY = kind("binary", textOf("a", "\0", "\x80", "\xff"));
const NEEDLE = kind("string", shortTextOf("a", "b"), shortTextOf("a", " ", "é", "😀"));
const PATTERN = kind("string", shortTextOf("a", "ab", "%", "%", "%", "é"), shortTextOf("a", "%", "_"));
const REGEX = kind("string", shortTextOf("a", "b", " ", "\\."), shortTextOf("a", ".", "é"));
const POSITION = kind("int", fc.integer({ min: -12, max: 12 }), fc.constantFrom(0, 2 ** 31 - 1, -(2 ** 31)));
const DIGITS = kind("int", fc.integer({ min: -1, max: 5 }));
const DATE = kind("date", fc.integer(), fc.integer({ min: -30_000, max: 30_000 }));
const [TIMESTAMP, CLOCK_TIME] = ["timestamp", "timestamp_ntz"].map((name) => integral(name, 64n));
/** Moments on both sides of the turn of 1970, which is also that of a month and of a quarter. */
const IN_A_FEW_DAYS = kind(
  "timestamp",
  fc.integer({ min: -3 * 86_400, max: 5 * 86_400 }).map((seconds) => seconds * 1e6),
);
const UNIT = kind(
  "string",
  fc.constantFrom("HOUR", "dd", "minute", "millisecond", "microsecond", "week", "month", "YEAR", "never"),
);
const DATE_PATTERN = kind(
  "string",
  fc.constantFrom("yyyy-MM", "E, d LLL y G", "'Hour' D[ QQ]", "F''q", "yyyy-MM-dd", "", "dd a", "y'H'H", "[mm]"),
);
const ORDERED = [
  ...NUMBERS,
  kind("boolean", fc.boolean()),
  STRING,
  BINARY,
  kind("date", fc.integer({ min: -3, max: 3 })),
];

const argumentOf = (kinds, isConstant) =>
  fc.constantFrom(...kinds).chain(({ name, values }) =>
    values.chain((value) =>
      fc.record({
        type: fc.constant(parseType(name)),
        pool: fc.array(value, { minLength: 1, maxLength: 12 }),
        isConstant,
        hasNulls: fc.boolean(),
        hasCodes: fc.boolean(),
      }),
    ),
  );
const any = (...kinds) => argumentOf(kinds, fc.constantFrom(false, false, true));
const constant = (...kinds) => argumentOf(kinds, fc.constant(true));
const alike = (kinds, ...others) =>
  fc.constantFrom(...kinds).chain((each) => fc.tuple(any(each), ...others.map((argument) => argument(each))));

const TWO_NUMBERS = fc.oneof(alike(NUMBERS, any), fc.tuple(any(...DECIMALS), any(...DECIMALS)));
const CASES = [
  ["+ - * / % mod pmod", TWO_NUMBERS],
  ["div", alike([INTEGRALS[3], ...DECIMALS], any)],
  ["round bround", fc.tuple(any(...DECIMALS), constant(DIGITS))],
  ["floor ceil ceiling", fc.oneof(fc.tuple(any(...DECIMALS)), fc.tuple(any(...DECIMALS), constant(DIGITS)))],
  [
    "makedecimal",
    fc.tuple(any(INTEGRALS[3]), constant(kind("int", fc.constantFrom(5, 18, 25))), constant(kind("int", fc.nat(4)))),
  ],
  ["= < <= > >=", alike(ORDERED, any)],
  ["in", alike(ORDERED, constant, constant, constant)],
  ["year quarter month day dayofmonth", fc.tuple(any(DATE))],
  ["hour minute second", fc.tuple(any(TIMESTAMP, CLOCK_TIME))],
  ["date_trunc", fc.tuple(constant(UNIT), any(TIMESTAMP, IN_A_FEW_DAYS))],
  ["date_format", fc.tuple(any(IN_A_FEW_DAYS, IN_A_FEW_DAYS, TIMESTAMP), constant(DATE_PATTERN))],
  ["datediff date_diff", fc.tuple(any(DATE), any(DATE))],
  ["date_add date_sub", fc.tuple(any(DATE), any(INTEGRALS[2]))],
  ["not", fc.tuple(any(kind("boolean", fc.boolean())))],
  ["length len char_length character_length", fc.tuple(any(STRING, BINARY))],
  ["trim ltrim rtrim upper ucase lower lcase", fc.tuple(any(STRING))],
  ["instr contains startswith endswith", fc.tuple(any(STRING), constant(NEEDLE))],
  ["like", fc.tuple(any(STRING), constant(PATTERN))],
  ["substring substr", fc.tuple(any(STRING, BINARY), any(POSITION), any(POSITION))],
  ["right", fc.tuple(any(STRING), constant(POSITION))],
  ["split_part", fc.tuple(any(STRING), constant(NEEDLE), constant(POSITION))],
  ["split", fc.tuple(any(STRING), constant(REGEX))],
  ["replace", fc.tuple(any(STRING), constant(NEEDLE), constant(STRING))],
  ["concat", alike([STRING, BINARY], any, any)],
  ["concat_ws", fc.tuple(constant(NEEDLE, STRING), any(STRING), any(STRING), any(STRING))],
].flatMap(([names, args]) => names.split(" ").map((name) => [name, args]));

const expressionFor = ({ type, pool, isConstant }, index) =>
  isConstant ? literal(pool[0], type) : attribute({ name: `c${index}`, type, nullable: true }, index);

function operandFor({ type, pool, isConstant, hasNulls, hasCodes }, length, seed) {
  if (isConstant) return { constant: pool[0] };
  const all = vectorOf(type, hasNulls ? [...pool, null] : pool);
  const picked = take(all, numbersBelow(all.length, length, seed));
  return hasCodes ? picked : vectorOf(type, toValues(picked));
}

function byRows(expression, operands, length) {
  const { kind, args, type, mode } = expression;
  const definition = kind === "call" ? definitionOf(expression.name) : {};
  const fn = kind === "call" ? definition.forRow(expression) : castFunction(args[0].type, type, mode);
  const columns = operands.map((operand) =>
    "constant" in operand ? Array(length).fill(operand.constant) : toValues(operand),
  );
  return Array.from({ length }, (_, row) => {
    const values = columns.map((column) => column[row]);
    return values.includes(null) && !definition.nullTolerant ? null : fn(...values);
  });
}

/** Gives how many of the batches the shortcut took. Where it takes one, the row function must not fail either. */
function countTakenBatches(args, build, runs) {
  let taken = 0;
  const check = (given, mode, length, seed) => {
    const expression = build(given.map(expressionFor), mode);
    // With a cast that the analyzer adds, the operands would be of the wrong type.
    if (expression.args.some((arg) => arg.kind === "cast")) return;
    const operands = expression.args.map((arg, index) =>
      index < given.length ? operandFor(given[index], length, seed + index) : { constant: arg.value },
    );
    const result = shortcutFor(expression)?.(operands, length);
    if (!result) return;
    taken++;
    expect(result.type).toEqual(expression.type);
    // A vector wraps a date round as it stores it, which the row functions of dates rely on.
    expect(toValues(result)).toEqual(toValues(vectorOf(expression.type, byRows(expression, operands, length))));
  };
  const onLoanOrNot = (isOnLoan, ...values) => (isOnLoan ? briefly(() => check(...values)) : check(...values));
  const modes = fc.constantFrom("ansi", "legacy");
  fc.assert(fc.property(fc.boolean(), args, modes, fc.nat(40), fc.nat(), onLoanOrNot), { numRuns: runs });
  return taken;
}

describe("a shortcut gives what its row function gives", () => {
  test.each(CASES)("%s", (name, args) => {
    const runs = args === TWO_NUMBERS ? 1200 : 300;
    expect(countTakenBatches(args, (given, mode) => makeCall(name, given, mode), runs)).toBeGreaterThan(runs / 8);
  });

  test.each(NUMBERS.map(({ name }) => name))("a cast to %s", (name) => {
    const cast = ([value], mode) => castTo(value, parseType(name), mode, false);
    expect(countTakenBatches(fc.tuple(any(...NUMBERS)), cast, 300)).toBeGreaterThan(20);
  });

  test.each(["date", "timestamp", "timestamp_ntz"])("a cast to %s", (name) => {
    const cast = ([value], mode) => castTo(value, name, mode, false);
    expect(countTakenBatches(fc.tuple(any(DATE, TIMESTAMP, CLOCK_TIME)), cast, 300)).toBeGreaterThan(50);
  });

  test("and no shortcut is left out here", () => {
    // Those of arrays are in lists.test.ts.
    expect([...CASES.map(([name]) => name), ...Object.keys(arrayShortcuts)].sort()).toEqual(
      [...CALL_SHORTCUTS.keys()].sort(),
    );
  });
});
