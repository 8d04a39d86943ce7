import { literal } from "../../plan/expression.js";
import { comparatorFor } from "../../values/type-traits.js";
import { SparkError } from "../../values/errors.js";
import { packArray } from "../../values/packed-array.js";
import { arrayOf, elementType, isArray, type DataType, type EvalMode, type Value } from "../../values/types.js";
import { commonType, tightestCommonType } from "../coercion.js";
import { always, anyNullable, never, rowWise, type Definitions, type RowWiseFunction } from "../definition.js";
import { anyTypes, arrayFirst, differentTypes, unexpectedType, type Signature } from "../signatures.js";
import { equalityFor } from "./comparison.js";

type List = readonly Value[];
type Present = NonNullable<Value>;

const present = (list: List): Present[] => list.filter((item) => item !== null);
const toElement = (...inputs: DataType[]): Signature =>
  arrayFirst((returns) => ({ inputs, returns }), 1 + inputs.length);

/** What a Set or a Map can tell equal values by. */
export const identityOf = (value: Value): Value => (Array.isArray(value) ? packArray(value) : value);

function outOfRange(list: List, index: number, mode: EvalMode, condition: string): null {
  if (mode !== "ansi") return null;
  throw new SparkError(
    condition,
    `There is no element ${index} in an array of ${list.length}. To get NULL instead, use get() or try_element_at().`,
  );
}

const fromZero: RowWiseFunction = {
  signature: toElement("int"),
  nullable: always,
  forRow:
    ({ mode }) =>
    (list: List, index: number) =>
      index >= 0 && index < list.length ? list[index] : outOfRange(list, index, mode, "INVALID_ARRAY_INDEX"),
};

const fromOne: RowWiseFunction = {
  ...fromZero,
  forRow:
    ({ mode }) =>
    (list: List, position: number) => {
      if (position === 0) throw new SparkError("INVALID_INDEX_OF_ZERO", "element_at() counts from 1, or back from -1.");
      return Math.abs(position) <= list.length
        ? (list.at(position > 0 ? position - 1 : position) as Value)
        : outOfRange(list, position, mode, "INVALID_ARRAY_INDEX_IN_ELEMENT_AT");
    },
};

function extreme(sign: number): RowWiseFunction {
  return {
    signature: toElement(),
    nullable: always,
    forRow({ type }) {
      const compare = comparatorFor(type);
      return (list: List) =>
        present(list).reduce<Value>(
          (best, item) => (best === null || sign * compare(item, best) > 0 ? item : best),
          null,
        );
    },
  };
}

export const arrayFunctions: Definitions = {
  array: {
    signature: {
      ...anyTypes(0, Infinity),
      resolve(types, mode) {
        const element = commonType(types, mode);
        return element ? { inputs: types.map(() => element), returns: arrayOf(element) } : differentTypes(types);
      },
    },
    nullable: never,
    nullTolerant: true,
    forRow:
      () =>
      (...items: Value[]) =>
        items,
  },
  size: {
    signature: arrayFirst(() => ({ inputs: [], returns: "int" })),
    nullable: (args, mode) => mode === "ansi" && anyNullable(args),
    nullTolerant: true,
    forRow:
      ({ mode }) =>
      (list: List | null) =>
        list?.length ?? (mode === "ansi" ? null : -1),
  },
  "[]": fromZero,
  get: { ...fromZero, mode: "try" },
  element_at: fromOne,
  try_element_at: { ...fromOne, mode: "try" },
  array_contains: {
    signature: {
      ...anyTypes(2, 2),
      resolve([list, item], mode) {
        if (!isArray(list)) return unexpectedType(0, "an array", list);
        const type = tightestCommonType(elementType(list), item, mode);
        return type
          ? { inputs: [arrayOf(type), type], returns: "boolean" }
          : differentTypes([list, item], "ARRAY_FUNCTION_DIFF_TYPES");
      },
    },
    nullable: always,
    forRow({ args }) {
      const equals = equalityFor(args[1].type);
      return (list: List, wanted: Value) =>
        list.some((item) => equals(item, wanted)) || (list.includes(null) ? null : false);
    },
  },
  sort_array: {
    signature: arrayFirst(
      (element) => ({ inputs: ["boolean"], returns: arrayOf(element) }),
      2,
      literal(true, "boolean"),
    ),
    forRow({ type }) {
      const compare = comparatorFor(elementType(type));
      return (list: List, ascending: boolean) => {
        const sorted = [...list.filter((item) => item === null), ...present(list).sort(compare)];
        return ascending ? sorted : sorted.reverse();
      };
    },
  },
  array_distinct: rowWise(
    arrayFirst((element) => ({ inputs: [], returns: arrayOf(element) })),
    (list: List) => [...new Map(list.map((item) => [identityOf(item), item])).values()],
  ),
  array_min: extreme(-1),
  array_max: extreme(1),
  array_join: rowWise(
    {
      ...anyTypes(2, 2),
      resolve: ([list]) =>
        isArray(list)
          ? { inputs: [arrayOf("string"), "string"], returns: "string" }
          : unexpectedType(0, "an array", list),
    },
    (list: List, separator: string) => present(list).join(separator),
  ),
};

const generator = { signature: toElement(), generates: true } as const;

/** These turn one row into many, so only the Generate operator can run them. */
export const generatorFunctions: Definitions = {
  explode: generator,
  explode_outer: generator,
  posexplode: generator,
  posexplode_outer: generator,
};
