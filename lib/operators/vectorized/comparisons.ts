import { booleanVector, combineBytes, inRange, negation } from "../../columns/booleans.js";
import { columnsIn } from "../../columns/kernel-columns.js";
import { bytesFrom, kernels } from "../../columns/kernels.js";
import { asNarrow } from "../../columns/longs.js";
import { hasEntries, type FixedVector, type Vector } from "../../columns/vector.js";
import type { Call } from "../../plan/expression.js";
import { traitsOf, type Storage } from "../../values/type-traits.js";
import type { Long } from "../../values/types.js";
import type { Operand } from "../row-loop.js";
import { validityOf, vectorsOf, type Shortcut, type ShortcutMaker, type Shortcuts } from "./shortcut.js";

// Comparisons of whole batches. A test is the set of orders that make it true, as in kernels/compare.ts.

const LESS = 1;
const EQUAL = 2;
const GREATER = 4;

const COMPARED_STORAGE: readonly Storage[] = ["byte", "int", "long", "double", "text"];

const canCompare = ({ args }: Call): boolean => COMPARED_STORAGE.includes(traitsOf(args[0].type).storage);

/** Wide decimals compare as their bytes do, but far sooner as longs, if they all fit. */
function narrowed(sides: readonly Vector[]): readonly Vector[] {
  const narrow = sides.map(asNarrow);
  return narrow.some(hasEntries) ? sides : narrow;
}

function compare(sides: readonly Vector[], wanted: number): Uint8Array | undefined {
  if (traitsOf(sides[0].type).storage === "byte") return undefined;
  const [left, right] = narrowed(sides);
  const { length } = left;
  const kernel = "entries" in left ? kernels.compareTexts : kernels.compareNumbers;
  return bytesFrom(length, (results) => kernel(columnsIn([left]), columnsIn([right]), wanted, length, results));
}

/** The least and the greatest value of each way to store whole numbers. */
const LIMITS: Partial<Record<Storage, readonly [bigint, bigint]>> = {
  byte: [0n, 1n],
  int: [-(2n ** 31n), 2n ** 31n - 1n],
  long: [-(2n ** 63n), 2n ** 63n - 1n],
};

/** To compare whole numbers with a constant is to test a range, which needs no vector of the constant. */
function compareWithWhole(vector: Vector, constant: unknown, wanted: number): Uint8Array | undefined {
  const numbers = asNarrow(vector);
  const limits = LIMITS[traitsOf(numbers.type).storage];
  if (!limits) return undefined;
  const [lowest, highest] = limits;
  const whole = BigInt(constant as Long | boolean);
  if (whole < lowest || whole > highest) return undefined;
  const step = wanted & EQUAL ? 0n : 1n;
  const least = wanted & LESS ? lowest : whole + step;
  const greatest = wanted & GREATER ? highest : whole - step;
  return inRange(numbers, least, greatest);
}

/** The same test, with its sides changed round. */
const mirrored = (wanted: number): number => (wanted === EQUAL ? EQUAL : wanted ^ (LESS | GREATER));

function compareOperands(
  call: Call,
  [left, right]: readonly Operand[],
  wanted: number,
  length: number,
): Uint8Array | undefined {
  let results: Uint8Array | undefined;
  if ("constant" in right && !("constant" in left)) results = compareWithWhole(left, right.constant, wanted);
  if ("constant" in left && !("constant" in right)) results = compareWithWhole(right, left.constant, mirrored(wanted));
  return results ?? compare(vectorsOf(call, [left, right], length), wanted);
}

function comparison(wanted: number): ShortcutMaker {
  return (call) => {
    if (!canCompare(call)) return undefined;
    return (operands, length) => {
      const results = compareOperands(call, operands, wanted, length);
      return results && booleanVector(results, validityOf(operands));
    };
  };
}

/** An IN of constants is an OR of equalities. A long list never comes here, since the optimizer makes a set of it. */
function inConstants(call: Call): Shortcut | undefined {
  const items = call.args.slice(1);
  const areConstants = items.every((item) => item.kind === "literal" && item.value !== null);
  if (!canCompare(call) || items.length === 0 || !areConstants) return undefined;
  return ([tested, ...constants], length) => {
    const matches = constants.map((constant) => compareOperands(call, [tested, constant], EQUAL, length));
    if (!matches.every((match) => match !== undefined)) return undefined;
    const matchesAny = matches.reduce((some, next) => combineBytes("or", some, next));
    return booleanVector(matchesAny, validityOf([tested]));
  };
}

export const comparisonShortcuts: Shortcuts = {
  "=": comparison(EQUAL),
  "<": comparison(LESS),
  "<=": comparison(LESS | EQUAL),
  ">": comparison(GREATER),
  ">=": comparison(GREATER | EQUAL),
  in: inConstants,
  not: (call) => (operands, length) => negation(vectorsOf(call, operands, length)[0] as FixedVector),
};
