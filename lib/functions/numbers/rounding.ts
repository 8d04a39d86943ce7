import { literal, type Call, type Expression } from "../../plan/expression.js";
import { boundedDecimal, decimalFor, wholeDigits } from "../../values/decimal-types.js";
import {
  clearlyNearest,
  fitsPrecision,
  formatDecimal,
  MAX_PRECISION,
  parseDigits,
  powerOfTen,
  rescale,
  type Digits,
  type Rounding,
} from "../../values/decimal.js";
import { saturateToLong } from "../../values/long.js";
import { isFractional } from "../../values/type-traits.js";
import { isDecimal, type DataType, type DecimalType, type Long } from "../../values/types.js";
import { always, type Definitions, type RowFunction, type RowWiseFunction } from "../definition.js";
import { fixed, numberFirst, type Mismatch, type Signature, type Typing } from "../signatures.js";
import { narrowing } from "./overflow.js";
import { SparkError } from "../../values/errors.js";

/** No double has 400 digits, so a scale further from zero would round alike and only take longer. */
const clamped = (scale: number): number => Math.min(Math.max(scale, -400), 400);

/** Rounds the digits that a number prints with, as Spark does: 1.005 gives 1.01 though it is stored just below. */
function roundDouble(value: number, scale: number, rounding: Rounding): number {
  if (!Number.isFinite(value)) return value;
  const nearest = clearlyNearest(value, scale);
  if (nearest !== undefined) return nearest / (powerOfTen(scale) as number);
  const digits = parseDigits(String(value)) as Digits;
  if (digits.scale <= scale) return value + 0;
  return Number(`${rescale(digits.unscaled, digits.scale, scale, rounding)}e${-scale}`);
}

/** Rounding can carry into one more digit before the point. */
function roundedType(type: DecimalType, scale: number): DecimalType {
  const whole = wholeDigits(type) + 1;
  if (scale < 0) return boundedDecimal(Math.max(whole, 1 - scale), 0);
  const kept = Math.min(type.scale, scale);
  return boundedDecimal(whole + kept, kept);
}

function roundedDecimal(type: DecimalType, args: readonly Expression[]): Typing | Mismatch {
  const [, scale] = args;
  if (scale.kind !== "literal") {
    return { condition: "NON_FOLDABLE_INPUT", problem: "the scale must be a constant, since it decides the type" };
  }
  const types = args.map((arg) => arg.type);
  return fixed([type, "int"], roundedType(type, Number(scale.value))).resolve(types, "ansi", args);
}

function roundsDecimal({ args, type }: Call, rounding: Rounding): RowFunction {
  const given = (args[0].type as DecimalType).scale;
  const result = type as DecimalType;
  return (value: Long, scale = 0) => {
    const kept = Math.min(given, clamped(scale));
    const rounded = rescale(rescale(value, given, kept, rounding), kept, result.scale);
    if (fitsPrecision(rounded, result.precision)) return rounded;
    // Spark fails here in every mode.
    throw new SparkError(
      "NUMERIC_VALUE_OUT_OF_RANGE.WITHOUT_SUGGESTION",
      `${formatDecimal(value, given)} has more than ${MAX_PRECISION} digits once rounded. Cast it to DOUBLE first.`,
    );
  };
}

const NUMBER_AND_SCALE = numberFirst((type) => type, literal(0, "int"));

function toNearest(rounding: Rounding): RowWiseFunction {
  return {
    signature: {
      ...NUMBER_AND_SCALE,
      resolve: (types, mode, args) =>
        isDecimal(types[0]) ? roundedDecimal(types[0], args) : NUMBER_AND_SCALE.resolve(types, mode, args),
    },
    nullable: always,
    forRow(call) {
      const { type, mode } = call;
      if (isDecimal(type)) return roundsDecimal(call, rounding);
      if (isFractional(type)) return (value: number, scale: number) => roundDouble(value, clamped(scale), rounding);
      const narrow = narrowing(type, mode);
      return (value: Long, scale: number) => {
        const kept = Math.min(0, clamped(scale));
        return narrow(rescale(rescale(value, 0, kept, rounding), kept, 0));
      };
    },
  };
}

const wholeTypeOf = (type: DecimalType): DataType => (type.scale === 0 ? type : roundedType(type, 0));

/** With a scale, any number is rounded as a decimal. Without one, only a decimal is, and the others give a long. */
const TOWARDS: Signature = {
  least: 1,
  most: 2,
  resolve(types, mode, args) {
    const [type] = types;
    if (types.length === 2) return roundedDecimal(decimalFor(type), args);
    if (isDecimal(type)) return { inputs: types, returns: wholeTypeOf(type) };
    return fixed([type === "long" ? "long" : "double"], "long").resolve(types, mode, args);
  },
};

function towards(rounding: Rounding, ofDouble: (value: number) => number): RowWiseFunction {
  return {
    signature: TOWARDS,
    nullable: always,
    forRow(call) {
      if (isDecimal(call.type)) return roundsDecimal(call, rounding);
      return call.args[0].type === "long" ? (value: Long) => value : (value: number) => saturateToLong(ofDouble(value));
    },
  };
}

export const roundingFunctions: Definitions = {
  ceil: towards("ceiling", Math.ceil),
  ceiling: towards("ceiling", Math.ceil),
  floor: towards("floor", Math.floor),
  round: toNearest("halfUp"),
  bround: toNearest("halfEven"),
};
