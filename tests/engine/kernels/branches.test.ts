// AND, OR, CASE and coalesce, whose quick branches are computed for all rows, against SQL's rules for one row.
import fc from "fast-check";
import { expect, test } from "vitest";
import { vectorOf } from "../../../lib/columns/build.js";
import { briefly } from "../../../lib/columns/loan.js";
import { toValues } from "../../../lib/columns/vector.js";
import { makeCall } from "../../../lib/functions/call.js";
import { compileProjection } from "../../../lib/operators/evaluate.js";
import { attribute, literal } from "../../../lib/plan/expression.js";
import { parseType } from "../../../lib/plan/sql/ddl.js";
import { holds, numbersBelow } from "../../support/kernels.js";

const POOLS = {
  boolean: [true, false],
  int: [-1, 0, 2],
  long: [-(2n ** 63n), 0, 5],
  float: [0.5, NaN],
  double: [-0, 1.5, Infinity],
  string: ["", "é", "abc"],
  "decimal(30,2)": [1, -(10n ** 29n)],
  "decimal(25,2)": [1, -7],
};
const NAMES = Object.keys(POOLS);
const INPUT = NAMES.map((name, id) => attribute({ name, type: parseType(name), nullable: true }, id));
const call = (name, ...args) => makeCall(name, args, "ansi");

// Each term is an expression, and what it gives for a row.
const column = (name) => ({ expression: INPUT[NAMES.indexOf(name)], of: (row) => row[name] });
const constant = (name, value) => ({ expression: literal(value, parseType(name)), of: () => value });
const term = (name, parts, combine) => ({
  expression: call(name, ...parts.map(({ expression }) => expression)),
  of: (row) => combine(...parts.map(({ of }) => of(row))),
});
const valueOf = (name) =>
  fc.oneof(
    fc.constant(column(name)),
    fc.constantFrom(null, ...POOLS[name]).map((value) => constant(name, value)),
  );

const strictly = (compare) => (a, b) => (a === null || b === null ? null : compare(a, b));
const connective = (deciding) => (a, b) =>
  a === deciding || b === deciding ? deciding : strictly(() => !deciding)(a, b);
const less = strictly((a, b) => a < b);
const equal = strictly((a, b) => a === b);
const { condition } = fc.letrec((tie) => ({
  condition: fc.oneof(
    { maxDepth: 4 },
    valueOf("boolean"),
    fc.tuple(valueOf("int"), valueOf("int")).map((sides) => term("<", sides, less)),
    fc.tuple(valueOf("string"), valueOf("string")).map((sides) => term("=", sides, equal)),
    valueOf("long").map((value) => term("isnull", [value], (a) => a === null)),
    fc.tuple(tie("condition"), tie("condition")).map((sides) => term("and", sides, connective(false))),
    fc.tuple(tie("condition"), tie("condition")).map((sides) => term("or", sides, connective(true))),
  ),
}));

function firstChosen(...values) {
  for (let at = 0; at + 1 < values.length; at += 2) if (values[at] === true) return values[at + 1];
  return values.length % 2 === 1 ? values.at(-1) : null;
}

const caseOf = (name) =>
  fc
    .tuple(
      fc.array(fc.tuple(condition, valueOf(name)), { minLength: 1, maxLength: 3 }),
      fc.array(valueOf(name), { maxLength: 1 }),
    )
    .map(([branches, otherwise]) => term("when", [...branches.flat(), ...otherwise], firstChosen));
const coalesceOf = (name) =>
  fc
    .array(valueOf(name), { minLength: 1, maxLength: 3 })
    .map((values) => term("coalesce", values, (...all) => all.find((value) => value !== null) ?? null));

function agrees({ expression, of }, length, seed) {
  const values = NAMES.map((name, index) => {
    const pool = (seed >> index) & 1 ? [...POOLS[name], null] : POOLS[name];
    return Array.from(numbersBelow(pool.length, length, seed + index), (place) => pool[place]);
  });
  const columns = INPUT.map(({ type }, index) => vectorOf(type, values[index]));
  const rows = values[0].map((_, row) => Object.fromEntries(NAMES.map((name, index) => [name, values[index][row]])));
  const project = compileProjection([expression], INPUT, 0);
  expect(briefly(() => toValues(project({ length, columns }).columns[0]))).toEqual(rows.map(of));
}

test("AND and OR", () => holds(condition, fc.nat(70), fc.nat(), agrees));

test.each(NAMES)("CASE and coalesce of %s", (name) =>
  holds(fc.oneof(caseOf(name), caseOf(name), coalesceOf(name)), fc.nat(70), fc.nat(), agrees),
);

test("a branch that could fail still sees only the rows that reach it", () => {
  const number = column("int").expression;
  const zero = literal(0, "int");
  const rest = call("%", literal(7, "int"), number);
  const guarded = [
    call("when", call("=", number, zero), zero, rest),
    call("when", call("=", number, zero), zero, call("=", rest, zero), zero, number),
    call("and", call(">", number, zero), call(">", rest, zero)),
  ];
  const { columns } = compileProjection(guarded, [number], 0)({ length: 2, columns: [vectorOf("int", [0, 2])] });
  expect(columns.map(toValues)).toEqual([
    [0, 1],
    [0, 2],
    [false, true],
  ]);
});
