import { literal } from "../../plan/expression.js";
import { entryFor, type DataType, type TypeTable, type Value } from "../../values/types.js";
import { comparatorFor, isFractional } from "../../values/type-traits.js";
import { widerTypeWithoutText } from "../coercion.js";
import { allNullable, always, never, type Definitions, type RowWiseFunction } from "../definition.js";
import { anyTypes, COMPARISON, orderable, sameType } from "../signatures.js";

type Present = NonNullable<Value>;

const BOTH = { equality: true, order: true };
const NEITHER = { equality: false, order: false };

/** Whether JavaScript's own `===` and `<` treat a type's values as SQL does. Where they do, they are the fast way. */
const HAS_PLAIN_OPERATORS: TypeTable<typeof BOTH> = {
  void: BOTH,
  boolean: BOTH,
  byte: BOTH,
  short: BOTH,
  int: BOTH,
  long: BOTH,
  // In SQL, NaN equals itself and is above every other number.
  float: NEITHER,
  double: NEITHER,
  decimal: () => BOTH,
  string: { equality: true, order: false },
  binary: BOTH,
  date: BOTH,
  timestamp: BOTH,
  timestamp_ntz: BOTH,
  yearMonth: () => BOTH,
  dayTime: () => BOTH,
  array: () => NEITHER,
  map: () => NEITHER,
  struct: () => NEITHER,
};

/** Tests two values for equality, taking null to equal null. */
export function equalityFor(type: DataType): (a: Value, b: Value) => boolean {
  if (entryFor(HAS_PLAIN_OPERATORS, type).equality) return (a, b) => a === b;
  if (isFractional(type)) return (a, b) => a === b || (Number.isNaN(a) && Number.isNaN(b));
  const compare = comparatorFor(type);
  return (a, b) => (a === null || b === null ? a === b : compare(a, b) === 0);
}

function ordering(operator: (a: Present, b: Present) => boolean): RowWiseFunction {
  return {
    signature: COMPARISON,
    forRow({ args: [{ type }] }) {
      if (entryFor(HAS_PLAIN_OPERATORS, type).order) return operator;
      const compare = comparatorFor(type);
      return (a: Present, b: Present) => operator(compare(a, b), 0);
    },
  };
}

function extreme(sign: number): RowWiseFunction {
  return {
    signature: orderable(sameType(2, Infinity, undefined, widerTypeWithoutText)),
    nullable: allNullable,
    nullTolerant: true,
    forRow({ type, args }) {
      const compare = comparatorFor(type);
      const better = (best: Value, value: Value): Value =>
        value !== null && (best === null || sign * compare(value, best) > 0) ? value : best;
      return args.length === 2 ? better : (...values: Value[]) => values.reduce(better);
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
  nullifzero: {
    signature: anyTypes(1, 1),
    nullable: always,
    expand: ([value], build) => build.call("nullif", value, literal(0, "int")),
  },
  equal_null: {
    signature: anyTypes(2, 2, "boolean"),
    nullable: never,
    expand: (args, build) => build.call("<=>", ...args),
  },
  greatest: extreme(1),
  least: extreme(-1),
};
