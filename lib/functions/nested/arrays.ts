import { literal, type Expression } from "../../plan/expression.js";
import { SparkError } from "../../values/errors.js";
import { isIntegral, isNested } from "../../values/type-traits.js";
import { arrayOf, isArray, sameType, type DataType, type Value } from "../../values/types.js";
import { acceptsImplicitly, commonType } from "../coercion.js";
import { anyNullable, rowWise, type Definitions, type RowWiseFunction } from "../definition.js";
import { equalityFor } from "../general/comparison.js";
import { arrayFirst, differentTypes, unexpectedType } from "../signatures.js";
import { mayHoldNull } from "./nulls.js";
import { arrayAndElement, comparing, present, requireLength, taking, type List } from "./typing.js";

// Functions that make one array from another, a row at a time.

const SAME_ARRAY = arrayFirst((element) => ({ inputs: [], returns: arrayOf(element) }));

/** Takes an array and a value to look for. Without `returns`, gives an array. */
export const searching = (returns?: DataType): RowWiseFunction["signature"] =>
  arrayAndElement((typing, element) => comparing(element, { ...typing, returns: returns ?? typing.returns }));

export const nullableOrHoldsNull = (args: readonly Expression[]): boolean => anyNullable(args) || mayHoldNull(args[0]);

const zeroIndex = (name: string): SparkError =>
  new SparkError("INVALID_INDEX_OF_ZERO", `${name}() counts from 1, or back from -1, so 0 is no position.`);

const nulls = (count: number): List => new Array<Value>(requireLength(Math.max(0, count))).fill(null);

/** A position beyond either end makes the array longer, with nulls in the gap. */
function inserted(list: List | null, position: number | null, item: Value): Value {
  if (list === null || position === null) return null;
  if (position === 0) throw zeroIndex("array_insert");
  const index = position > 0 ? position - 1 : list.length + position + 1;
  if (index < 0) return [item, ...nulls(-index), ...list];
  return [...list.slice(0, index), ...nulls(index - list.length), item, ...list.slice(index)];
}

function insertingAt(position: number): Definitions[string] {
  return {
    signature: arrayAndElement((typing) => typing),
    nullable: ([list]) => list.nullable,
    expand: ([list, item], build) => build.call("array_insert", list, literal(position, "int"), item),
  };
}

function sliced(list: List, start: number, length: number): List {
  if (start === 0)
    throw new SparkError(
      "INVALID_PARAMETER_VALUE.START",
      "slice() counts from 1, or back from -1, so it cannot start at 0.",
    );
  if (length < 0)
    throw new SparkError("INVALID_PARAMETER_VALUE.LENGTH", `The length of a slice must be 0 or more, not ${length}.`);
  const index = start > 0 ? start - 1 : list.length + start;
  return index < 0 ? [] : list.slice(index, index + length);
}

export const arrayFunctions: Definitions = {
  array_remove: {
    signature: searching(),
    forRow({ args }) {
      const equals = equalityFor(args[1].type);
      return (list: List, unwanted: Value) => list.filter((item) => !equals(item, unwanted));
    },
  },
  array_compact: rowWise(SAME_ARRAY, present),
  array_insert: {
    signature: taking(3, 3, ([list, position, item], mode, args) => {
      if (!isIntegral(position) || sameType(position, "long")) return unexpectedType(1, '"INT"', position);
      const typing = arrayAndElement((found) => found).resolve([list, item], mode, args);
      return "problem" in typing ? typing : { ...typing, inputs: typing.inputs.toSpliced(1, 0, "int") };
    }),
    nullable: ([list, position]) => list.nullable || position.nullable,
    nullTolerant: true,
    forRow: () => inserted,
  },
  array_append: insertingAt(-1),
  array_prepend: insertingAt(1),
  array_repeat: {
    signature: taking(2, 2, ([item, count]) =>
      count === "int" || count === "void"
        ? { inputs: [item, "int"], returns: arrayOf(item) }
        : unexpectedType(1, '"INT"', count),
    ),
    nullable: ([, count]) => count.nullable,
    nullTolerant: true,
    forRow: () => (item: Value, count: number | null) => (count === null ? null : nulls(count).map(() => item)),
  },
  slice: rowWise(
    arrayFirst((element) => ({ inputs: ["int", "int"], returns: arrayOf(element) }), 3),
    sliced,
  ),
  flatten: rowWise(
    taking(1, 1, (inputs) => {
      const [lists] = inputs;
      if (isArray(lists) && isArray(lists.element)) return { inputs, returns: lists.element };
      return unexpectedType(0, "an array of arrays", lists);
    }),
    (lists: readonly (List | null)[]) => (lists.includes(null) ? null : (lists as List[]).flat()),
    nullableOrHoldsNull,
  ),
  array_join: rowWise(
    taking(2, 3, ([list, ...texts]) => {
      if (!isArray(list) || isNested(list.element)) return unexpectedType(0, "an array of strings", list);
      const wrong = texts.findIndex((type) => !acceptsImplicitly(type, "string"));
      if (wrong >= 0) return unexpectedType(wrong + 1, '"STRING"', texts[wrong]);
      return { inputs: [arrayOf("string"), ...texts.map(() => "string" as const)], returns: "string" };
    }),
    (list: List, separator: string, forNull?: string) =>
      (forNull === undefined ? present(list) : list.map((item) => item ?? forNull)).join(separator),
  ),
  "reverse(array)": rowWise(SAME_ARRAY, (list: List) => list.toReversed()),
  "concat(arrays)": rowWise(
    taking(1, Infinity, (types, mode) => {
      const type = types.every(isArray) ? commonType(types, mode) : undefined;
      return type ? { inputs: types.map(() => type), returns: type } : differentTypes(types);
    }),
    (...lists: List[]) => lists.flat(),
  ),
};
