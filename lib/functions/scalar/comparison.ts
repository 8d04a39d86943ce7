import { literal } from "../../plan/expression.js";
import { isArray, type DataType, type Value } from "../../values/types.js";
import { comparatorFor, isFractional, variesInSize } from "../../values/type-traits.js";
import { tightestCommonType } from "../coercion.js";
import { allNullable, always, never, type Definitions, type RowWiseFunction } from "../definition.js";
import { anyTypes, COMPARISON, sameType } from "../signatures.js";

type Present = NonNullable<Value>;

export function equalityFor(type: DataType): (a: Value, b: Value) => boolean {
  if (!isArray(type)) return isFractional(type) ? (a, b) => a === b || (a !== a && b !== b) : (a, b) => a === b;
  const compare = comparatorFor(type);
  return (a, b) => (a === null || b === null ? a === b : compare(a, b) === 0);
}

/** `plain` is the fast form, right for every type but strings, arrays and doubles. */
function ordering(plain: (a: Present, b: Present) => boolean): RowWiseFunction {
  return {
    signature: COMPARISON,
    forRow({ args: [{ type }] }) {
      const compare = comparatorFor(type);
      return variesInSize(type) || isFractional(type) ? (a: Present, b: Present) => plain(compare(a, b), 0) : plain;
    },
  };
}

function extreme(sign: number): RowWiseFunction {
  return {
    signature: sameType(2, Infinity, undefined, tightestCommonType),
    nullable: allNullable,
    nullTolerant: true,
    forRow({ type }) {
      const compare = comparatorFor(type);
      return (...values: Value[]) =>
        values.reduce((best, value) =>
          value !== null && (best === null || sign * compare(value, best) > 0) ? value : best,
        );
    },
  };
}

export const comparisonFunctions: Definitions = {
  "=": { signature: COMPARISON, forRow: ({ args }) => equalityFor(args[0].type) },
  "<=>": {
    signature: COMPARISON,
    nullable: never,
    nullTolerant: true,
    forRow: ({ args }) => equalityFor(args[0].type),
  },
  "<": ordering((a, b) => a < b),
  "<=": ordering((a, b) => a <= b),
  ">": ordering((a, b) => a > b),
  ">=": ordering((a, b) => a >= b),
  between: {
    signature: anyTypes(3, 3, "boolean"),
    expand: ([value, low, high], build) =>
      build.call("and", build.call(">=", value, low), build.call("<=", value, high)),
  },
  nullif: {
    signature: anyTypes(2, 2),
    nullable: always,
    expand: ([value, other], build) =>
      build.call("if", build.call("=", value, other), literal(null, value.type), value),
  },
  greatest: extreme(1),
  least: extreme(-1),
};
