import { booleanVector, combineBytes, negation } from "../../columns/booleans.js";
import { columnsIn } from "../../columns/kernel-columns.js";
import { bytesFrom, kernels } from "../../columns/kernels.js";
import { longsOf } from "../../columns/longs.js";
import type { FixedVector, Vector } from "../../columns/vector.js";
import type { Call } from "../../plan/expression.js";
import { traitsOf, type Storage } from "../../values/type-traits.js";
import { isDecimal } from "../../values/types.js";
import { validityOf, vectorsOf, type Shortcut, type ShortcutMaker, type Shortcuts } from "./shortcut.js";

// Comparisons of whole batches. A test is the set of orders that make it true, as in kernels/compare.ts.

const LESS = 1;
const EQUAL = 2;
const GREATER = 4;

const COMPARED_STORAGE: readonly Storage[] = ["int", "long", "double", "text"];

const canCompare = ({ args }: Call): boolean => COMPARED_STORAGE.includes(traitsOf(args[0].type).storage);

/** Wide decimals compare as their bytes do, but far sooner as longs, if they fit. */
function narrowed(sides: readonly Vector[]): readonly Vector[] {
  if (!isDecimal(sides[0].type)) return sides;
  const longs = sides.map(longsOf);
  if (longs.includes(undefined)) return sides;
  return sides.map(({ length }, side) => ({ type: "long", length, validity: null, values: longs[side] }) as Vector);
}

function compare(sides: readonly Vector[], wanted: number): Uint8Array {
  const [left, right] = narrowed(sides);
  const { length } = left;
  const kernel = "entries" in left ? kernels.compareTexts : kernels.compareNumbers;
  return bytesFrom(length, (results) => kernel(columnsIn([left]), columnsIn([right]), wanted, length, results));
}

function comparison(wanted: number): ShortcutMaker {
  return (call) => {
    if (!canCompare(call)) return undefined;
    return (operands, length) =>
      booleanVector(compare(vectorsOf(call, operands, length), wanted), validityOf(operands));
  };
}

/** An IN of constants is an OR of equalities. A long list never comes here, since the optimizer makes a set of it. */
function inConstants(call: Call): Shortcut | undefined {
  const items = call.args.slice(1);
  const areConstants = items.every((item) => item.kind === "literal" && item.value !== null);
  if (!canCompare(call) || items.length === 0 || !areConstants) return undefined;
  return (operands, length) => {
    const [tested, ...constants] = vectorsOf(call, operands, length);
    const matches = constants.map((constant) => compare([tested, constant], EQUAL));
    const matchesAny = matches.reduce((some, next) => combineBytes("or", some, next));
    return booleanVector(matchesAny, tested.validity);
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
