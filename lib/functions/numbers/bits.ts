import { SparkError } from "../../values/errors.js";
import { subtractExact, toLong, wrapToLong } from "../../values/long.js";
import { bitsOf, isIntegral } from "../../values/type-traits.js";
import type { DataType, Long } from "../../values/types.js";
import { rowWise, type Definitions, type RowWiseFunction } from "../definition.js";
import { BITWISE, fixed, unexpectedType, type Signature } from "../signatures.js";

/** JavaScript's operators on numbers have 32 bits, so only a long needs the slower way through bigints. */
function bitwise(ofInt: (a: number, b: number) => number, ofLong: (a: bigint, b: bigint) => bigint): RowWiseFunction {
  return {
    signature: BITWISE,
    forRow: ({ type }) => (type === "long" ? (a: Long, b: Long) => toLong(ofLong(BigInt(a), BigInt(b))) : ofInt),
  };
}

/** Takes a whole number as it is, and then the `others`. Without `returns`, gives the number's type. */
function wholeFirst(others: readonly DataType[], returns?: DataType): Signature {
  const count = 1 + others.length;
  const resolve: Signature["resolve"] = (types, mode, args) => {
    const whole = types[0] === "void" ? "int" : types[0];
    if (!isIntegral(whole)) return unexpectedType(0, "a whole number", whole);
    return fixed([whole, ...others], returns ?? whole).resolve(types, mode, args);
  };
  return { least: count, most: count, resolve };
}

/** As in Java, only the low 5 bits of the distance count for an int, and the low 6 for a long. */
function shift(ofInt: (a: number, by: number) => number, ofLong: (a: bigint, by: bigint) => bigint): RowWiseFunction {
  const resolve: Signature["resolve"] = (types, mode, args) => {
    const type = types[0] === "long" ? "long" : "int";
    return fixed([type, "int"], type).resolve(types, mode, args);
  };
  return {
    signature: { least: 2, most: 2, resolve },
    forRow: ({ type }) =>
      type === "int" ? ofInt : (value: Long, by: number) => wrapToLong(ofLong(BigInt(value), BigInt(by & 63))),
  };
}

const shiftLeft = shift(
  (a, by) => a << by,
  (a, by) => a << by,
);
const shiftRight = shift(
  (a, by) => a >> by,
  (a, by) => a >> by,
);
const shiftRightUnsigned = shift(
  (a, by) => (a >>> by) | 0,
  (a, by) => BigInt.asUintN(64, a) >> by,
);

const bitAt: RowWiseFunction = {
  signature: wholeFirst(["int"], "byte"),
  forRow({ name, args }) {
    const bits = bitsOf(args[0].type);
    return (value: Long, position: number) => {
      if (position >= 0 && position < bits) return Number((BigInt(value) >> BigInt(position)) & 1n);
      throw new SparkError(
        "INVALID_PARAMETER_VALUE.BIT_POSITION_RANGE",
        `The position in \`${name}\` must be from 0 to ${bits - 1}, but it is ${position}.`,
      );
    };
  },
};

const COUNTED_WHOLE = wholeFirst([], "int");

const bitCount: RowWiseFunction = {
  signature: {
    ...COUNTED_WHOLE,
    resolve: (types, mode, args) =>
      types[0] === "boolean" ? { inputs: types, returns: "int" } : COUNTED_WHOLE.resolve(types, mode, args),
  },
  // Spark counts the bits of the value as a long, so -1 has 64 whatever its type.
  forRow: () => (value: Long | boolean) => BigInt.asUintN(64, BigInt(value)).toString(2).replaceAll("0", "").length,
};

export const bitFunctions: Definitions = {
  "&": bitwise(
    (a, b) => a & b,
    (a, b) => a & b,
  ),
  "|": bitwise(
    (a, b) => a | b,
    (a, b) => a | b,
  ),
  "^": bitwise(
    (a, b) => a ^ b,
    (a, b) => a ^ b,
  ),
  "~": rowWise(wholeFirst([]), (a: Long) => subtractExact(-1, a)),
  "<<": shiftLeft,
  ">>": shiftRight,
  ">>>": shiftRightUnsigned,
  shiftleft: shiftLeft,
  shiftright: shiftRight,
  shiftrightunsigned: shiftRightUnsigned,
  bit_get: bitAt,
  getbit: bitAt,
  bit_count: bitCount,
};
