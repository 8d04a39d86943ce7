import { sharedValidity } from "../../columns/booleans.js";
import { fillWith, newArray } from "../../columns/arrays.js";
import { vectorOf } from "../../columns/build.js";
import { requireElementsFit } from "../../columns/capacity.js";
import { concat } from "../../columns/concat.js";
import { listBounds } from "../../columns/elements.js";
import { NO_ROW, take, takeOrNull } from "../../columns/take.js";
import { isValid, wordsOf, type FixedVector, type ListVector, type Vector } from "../../columns/vector.js";
import { SparkError } from "../../values/errors.js";
import {
  arrayOf,
  elementType,
  isArray,
  isMap,
  structOf,
  type ArrayType,
  type DataType,
  type StructType,
} from "../../values/types.js";
import { acceptsImplicitly, commonType } from "../coercion.js";
import { anyNullable, never, type Definitions, type VectorFunction } from "../definition.js";
import { anyTypes, arrayFirst, differentTypes, unexpectedType } from "../signatures.js";
import { constantText, taking } from "./typing.js";
import { structVector } from "../../columns/structs.js";
import { isCall } from "../../plan/expression.js";
import { isIntegral } from "../../values/type-traits.js";
import { zipped } from "./array-lambdas.js";
import { listVector } from "./layout.js";

// Functions that make arrays or pick from them. These work on offsets and child vectors, and read no element.

/** One array for each row, whose elements are that row's values in `columns`. */
function arraysAcross(type: ArrayType, columns: readonly Vector[], length: number): ListVector {
  const size = columns.length;
  requireElementsFit(size * length);
  const offsets = new Int32Array(length + 1);
  const positions = new Int32Array(size * length);
  for (let row = 0; row < length; row++) {
    offsets[row + 1] = size * (row + 1);
    for (let column = 0; column < size; column++) positions[size * row + column] = length * column + row;
  }
  const elements = size === 0 ? vectorOf(type.element, []) : take(concat(columns), positions);
  return { type, length, validity: null, entries: { offsets, elements }, codes: null };
}

/** How a function counts the elements of an array. */
interface Counting {
  /** The error for a number that is out of range. */
  readonly condition: string;
  readonly numberType: (given: DataType) => DataType | undefined;
  /** Turns the number that the user gives into an index from 0. */
  readonly indexFor: (given: number, size: number) => number;
}

/** Whole numbers as ints. As in Spark, a long keeps only its low 32 bits. */
function asInts(numbers: Vector): Int32Array {
  const { values, length } = numbers as FixedVector;
  if (values instanceof Int32Array) return values;
  const words = wordsOf(values);
  return new Int32Array(length).map((_, row) => words[2 * row]);
}

function elementAccess({ condition, numberType, indexFor }: Counting): VectorFunction {
  return {
    signature: taking(2, 2, ([list, given]) => {
      if (!isArray(list)) return unexpectedType(0, "an array or a map", list);
      const number = numberType(given);
      return number ? { inputs: [list, number], returns: list.element } : unexpectedType(1, "a whole number", given);
    }),
    nullable([list, number]) {
      if (!isCall(list, "array") || number.kind !== "literal" || !Number.isInteger(number.value)) return true;
      // Position 0 is an error only once a row asks for it.
      const index = number.value === 0 ? 0 : indexFor(number.value as number, list.args.length);
      return list.args[index]?.nullable ?? true;
    },
    propagatesNull: true,
    forVectors:
      ({ mode }, [evaluateLists, evaluateNumbers]) =>
      (rows) => {
        const lists = evaluateLists(rows) as ListVector;
        const numbers = evaluateNumbers(rows);
        const validity = sharedValidity([lists, numbers]);
        const ints = asInts(numbers);
        const { starts, sizes } = listBounds(lists);
        const positions = fillWith(newArray(Int32Array, rows.length), NO_ROW);
        for (let row = 0; row < rows.length; row++) {
          if (!isValid(validity, row)) continue;
          const index = indexFor(ints[row], sizes[row]);
          if (index >= 0 && index < sizes[row]) positions[row] = starts[row] + index;
          else if (mode === "ansi") throw outOfRange(condition, ints[row], sizes[row]);
        }
        return takeOrNull([lists.entries.elements], positions)[0];
      },
  };
}

function outOfRange(condition: string, given: number, size: number): SparkError {
  return new SparkError(
    condition,
    `There is no element ${given} in an array of ${size}. To get NULL instead, use get() or try_element_at().`,
  );
}

const fromZero = elementAccess({
  condition: "INVALID_ARRAY_INDEX",
  numberType(given) {
    if (given === "void") return "int";
    return isIntegral(given) ? given : undefined;
  },
  indexFor: (index) => index,
});

const fromOne = elementAccess({
  condition: "INVALID_ARRAY_INDEX_IN_ELEMENT_AT",
  numberType: (given) => (acceptsImplicitly(given, "int") ? "int" : undefined),
  indexFor(position, size) {
    if (position === 0) throw new SparkError("INVALID_INDEX_OF_ZERO", "element_at() counts from 1, or back from -1.");
    return position > 0 ? position - 1 : size + position;
  },
});

/** Without ANSI mode, the size of a null is -1. */
const size: VectorFunction = {
  signature: taking(1, 1, ([type]) =>
    isArray(type) || isMap(type) ? { inputs: [type], returns: "int" } : unexpectedType(0, "an array or a map", type),
  ),
  nullable: (args, mode) => mode === "ansi" && anyNullable(args),
  forVectors:
    ({ mode }, [evaluate]) =>
    (rows) => {
      const lists = evaluate(rows) as ListVector;
      const { length, validity } = lists;
      const values = listBounds(lists).sizes;
      if (mode === "ansi" || validity === null) return { type: "int", length, validity, values };
      for (let row = 0; row < length; row++) if (!isValid(validity, row)) values[row] = -1;
      return { type: "int", length, validity: null, values };
    },
};

/** Takes the name of a field before each array. The family's overload adds those names. */
const arraysZip: VectorFunction = {
  signature: taking(0, Infinity, (inputs, _, args) => {
    const arrays = inputs.filter((_, position) => position % 2 === 1);
    const wrong = arrays.findIndex((type) => !isArray(type));
    if (wrong >= 0) return unexpectedType(wrong, "an array", arrays[wrong]);
    const fields = arrays.map((type, position) => ({
      name: constantText(args[2 * position]) as string,
      type: elementType(type),
      nullable: true,
    }));
    return { inputs, returns: arrayOf(structOf(fields)) };
  }),
  forVectors:
    ({ type }, args) =>
    (rows) => {
      const arrays = args.filter((_, position) => position % 2 === 1).map((evaluate) => evaluate(rows) as ListVector);
      const { offsets, owners, validity, columns } = zipped(arrays, rows.length);
      return listVector(type, offsets, structVector(elementType(type) as StructType, columns, owners.length), validity);
    },
};

export const arrayElementFunctions: Definitions = {
  array: {
    signature: {
      ...anyTypes(0, Infinity),
      resolve(types, mode) {
        const element = commonType(types, mode);
        return element ? { inputs: types.map(() => element), returns: arrayOf(element) } : differentTypes(types);
      },
    },
    nullable: never,
    forVectors:
      ({ type }, args) =>
      (rows) => {
        const columns = args.map((evaluate) => evaluate(rows));
        return arraysAcross(type as ArrayType, columns, rows.length);
      },
  },
  arrays_zip: arraysZip,
  "arrays_zip()": arraysZip,
  size,
  cardinality: size,
  array_size: { ...size, signature: arrayFirst(() => ({ inputs: [], returns: "int" })), mode: "ansi" },
  "[]": fromZero,
  get: { ...fromZero, mode: "try" },
  element_at: fromOne,
  try_element_at: { ...fromOne, mode: "try" },
};
