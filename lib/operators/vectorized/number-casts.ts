import { constantVector } from "../../columns/build.js";
import { areWithin, isExactNumber, roundedLongsOf, vectorOfFittingLongs, vectorOfLongs } from "../../columns/longs.js";
import type { Vector } from "../../columns/vector.js";
import { asDoubles } from "../../functions/aggregate/totals.js";
import type { Cast } from "../../plan/expression.js";
import { decimalFor, holdsDecimal, scaleOf } from "../../values/decimal-types.js";
import { powerOfTen } from "../../values/decimal.js";
import { isIntegral } from "../../values/type-traits.js";
import { isDecimal, type DataType } from "../../values/types.js";
import { combineDoubles, unscaledAt } from "./arithmetic.js";
import { validityOf, vectorsOf, type Shortcut } from "./shortcut.js";

// Casts among whole numbers and decimals, and from those to doubles.

const SAFE_LIMIT = BigInt(Number.MAX_SAFE_INTEGER);

function toExactNumber(cast: Cast): Shortcut {
  const from = cast.args[0].type;
  const to = cast.type;
  const alwaysFits = isDecimal(to) ? holdsDecimal(to, decimalFor(from)) : to === "long";
  const toVector = alwaysFits ? vectorOfFittingLongs : vectorOfLongs;
  const rounding = isDecimal(to) ? "halfUp" : "down";
  return (operands, length) => {
    const [values] = vectorsOf(cast, operands, length);
    return toVector(to, roundedLongsOf(values, scaleOf(to), rounding), values.validity);
  };
}

/** One division of two exact doubles is rounded correctly, so this is for the values that a double holds exactly. */
function decimalToDouble(from: DataType): Shortcut | undefined {
  const divisor = powerOfTen(scaleOf(from));
  if (typeof divisor !== "number") return undefined;
  return (operands, length) => {
    const validity = validityOf(operands);
    const unscaled = unscaledAt(operands[0], from, length);
    if (!unscaled || !areWithin(unscaled, validity, -SAFE_LIMIT, SAFE_LIMIT)) return undefined;
    const dividends = toDoubles({ type: "long", length, validity, values: unscaled });
    return combineDoubles("/", [dividends, constantVector("double", divisor, length)], validity);
  };
}

function toDoubles(vector: Vector): Vector {
  return { type: "double", length: vector.length, validity: vector.validity, values: asDoubles(vector) };
}

export function numberCast(cast: Cast): Shortcut | undefined {
  const from = cast.args[0].type;
  const to = cast.type;
  if (!isExactNumber(from)) return undefined;
  if (isExactNumber(to)) return toExactNumber(cast);
  if (to !== "double") return undefined;
  if (!isIntegral(from)) return decimalToDouble(from);
  return ([operand]) => ("constant" in operand ? undefined : toDoubles(operand));
}
