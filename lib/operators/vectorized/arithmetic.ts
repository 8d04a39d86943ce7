import { addressOf, addressOrNone, arrayFrom, kernels } from "../../columns/kernels.js";
import {
  addLongs,
  decimalQuotients,
  divideLongs,
  isExactNumber,
  longsOf,
  multiplyLongs,
  repeatedLong,
  rescaleLongs,
  roundedLongsOf,
  subtractLongs,
  vectorOfFittingLongs,
  vectorOfLongs,
  type Longs,
} from "../../columns/longs.js";
import type { FixedVector, Validity, Vector } from "../../columns/vector.js";
import type { Call } from "../../plan/expression.js";
import { scaleOf } from "../../values/decimal-types.js";
import { rescale, type Rounding } from "../../values/decimal.js";
import { isDecimal, type DataType, type Long } from "../../values/types.js";
import type { Operand } from "../row-loop.js";
import { validityOf, vectorsOf, type Shortcut, type ShortcutMaker, type Shortcuts } from "./shortcut.js";

// Arithmetic on whole batches. A whole number counts as a decimal with the scale 0, so both follow the steps that
// functions/numbers/decimals.ts takes for one row: bring the operands to a scale, compute exactly, and round once.

// These follow the enum Operator in kernels/doubles.ts.
const DOUBLE_OPERATORS = { "+": 0, "-": 1, "*": 2, "/": 3 };

/** Applies an operator to two vectors of doubles. Gives undefined for a division by zero. */
export function combineDoubles(
  operator: keyof typeof DOUBLE_OPERATORS,
  operands: readonly Vector[],
  validity: Validity,
): Vector | undefined {
  const [left, right] = operands as FixedVector[];
  const { length } = left;
  const values = arrayFrom(Float64Array, length, (results) => {
    if (operator === "/" && kernels.hasZeroDouble(addressOf(right.values), addressOrNone(validity), length)) return 0;
    const code = DOUBLE_OPERATORS[operator];
    return kernels.combineDoubles(code, addressOf(left.values), addressOf(right.values), length, results);
  });
  return values && { type: "double", length, validity, values };
}

/** An operand's unscaled values, at a scale that is no less than its own. */
export function unscaledAt(operand: Operand, type: DataType, length: number, scale = scaleOf(type)): Longs {
  if ("constant" in operand) return repeatedLong(rescale(operand.constant as Long, scaleOf(type), scale), length);
  return rescaleLongs(longsOf(operand), scaleOf(type), scale);
}

function resultOf({ name, type }: Call, exact: Longs, scale: number, validity: Validity): Vector | undefined {
  if (!isDecimal(type)) return vectorOfLongs(type, exact, validity);
  // The type that Spark gives to a sum or a product of decimals holds any result that fits a long.
  const toVector = ["+", "-", "*"].includes(name) ? vectorOfFittingLongs : vectorOfLongs;
  return toVector(type, rescaleLongs(exact, scale, type.scale), validity);
}

/** An operation that needs both operands at one scale, and gives its result at that scale. */
function atOneScale(operation: (left: Longs, right: Longs, validity: Validity) => Longs): ShortcutMaker {
  return (call) => {
    const scale = Math.max(...call.args.map(({ type }) => scaleOf(type)));
    return (operands, length) => {
      const validity = validityOf(operands);
      const [left, right] = operands.map((operand, side) => unscaledAt(operand, call.args[side].type, length, scale));
      return resultOf(call, operation(left, right, validity), scale, validity);
    };
  };
}

const bothUnscaled = ({ args }: Call, operands: readonly Operand[], length: number): Longs[] =>
  operands.map((operand, side) => unscaledAt(operand, args[side].type, length));

function product(call: Call): Shortcut {
  const scale = scaleOf(call.args[0].type) + scaleOf(call.args[1].type);
  return (operands, length) => {
    const [left, right] = bothUnscaled(call, operands, length);
    return resultOf(call, multiplyLongs(left, right), scale, validityOf(operands));
  };
}

function quotient(call: Call): Shortcut | undefined {
  const { type, args } = call;
  if (!isDecimal(type)) return undefined;
  const shift = type.scale + scaleOf(args[1].type) - scaleOf(args[0].type);
  return (operands, length) => {
    const [left, right] = bothUnscaled(call, operands, length);
    return decimalQuotients(type, left, right, shift, validityOf(operands));
  };
}

function operator(exact: ShortcutMaker, ofDoubles?: keyof typeof DOUBLE_OPERATORS): ShortcutMaker {
  return (call) => {
    if (call.args.every(({ type }) => isExactNumber(type))) return exact(call);
    if (call.type !== "double" || !ofDoubles) return undefined;
    return (operands, length) => combineDoubles(ofDoubles, vectorsOf(call, operands, length), validityOf(operands));
  };
}

/** Rounds decimals to a constant number of digits after the point, which is then the scale of the result. */
function rounding(way: Rounding): ShortcutMaker {
  return (call) => {
    const { type } = call;
    const digits = call.args.at(1);
    const keepsUnits = !digits || (digits.kind === "literal" && digits.value !== null && Number(digits.value) >= 0);
    if (!isDecimal(type) || !keepsUnits) return undefined;
    return (operands, length) => {
      const rounded = roundedLongsOf(vectorsOf(call, operands, length)[0], type.scale, way);
      return vectorOfLongs(type, rounded, validityOf(operands));
    };
  };
}

const remainder = operator(atOneScale((a, b, validity) => divideLongs(a, b, "remainder", validity)));
const wholeQuotient = atOneScale((a, b, validity) => divideLongs(a, b, "down", validity));

export const arithmeticShortcuts: Shortcuts = {
  "+": operator(atOneScale(addLongs), "+"),
  "-": operator(atOneScale(subtractLongs), "-"),
  "*": operator(product, "*"),
  "/": operator(quotient, "/"),
  "%": remainder,
  mod: remainder,
  pmod: operator(atOneScale((a, b, validity) => divideLongs(a, b, "positiveRemainder", validity))),
  div: operator(wholeQuotient),
  round: rounding("halfUp"),
  bround: rounding("halfEven"),
  floor: rounding("floor"),
  ceil: rounding("ceiling"),
  ceiling: rounding("ceiling"),
  makedecimal:
    ({ type }) =>
    (operands, length) =>
      vectorOfLongs(type, unscaledAt(operands[0], "long", length), validityOf(operands)),
};
