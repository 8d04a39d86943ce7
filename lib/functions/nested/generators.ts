import { concat } from "../../columns/concat.js";
import { listBounds, locateElements } from "../../columns/elements.js";
import { NO_ROW, takeOrNull } from "../../columns/take.js";
import { takeValidity } from "../../columns/validity.js";
import { valueReader, type ListVector, type StructVector, type Vector } from "../../columns/vector.js";
import type { Call, Expression, Literal } from "../../plan/expression.js";
import { quotedName } from "../../values/type-traits.js";
import {
  elementType,
  isArray,
  isMap,
  isStruct,
  sameType,
  type DataType,
  type Field,
  type StructType,
} from "../../values/types.js";
import type { Definitions, GeneratorFunction } from "../definition.js";
import { unexpectedType, type Mismatch } from "../signatures.js";
import { taking } from "./typing.js";
import { fieldVector } from "../../columns/structs.js";

// A generator turns one row into any number of rows, so only the Generate operator can run it. The operator asks how
// many rows each input row gives, and then for the generated columns of a batch of them at a time.

/** What a generator makes of one batch. */
export interface Expansion {
  /** How many rows each input row gives. */
  readonly counts: Float64Array;
  /** Output row `i` is number `positions[i]` of those that input row `rows[i]` gives. For `NO_ROW` it is all nulls. */
  columns(rows: Int32Array, positions: Int32Array): readonly Vector[];
}

export interface Generator extends GeneratorFunction {
  /** The columns that it gives. `mayHoldNull` tells whether an array may have a null element, or a map a null value. */
  readonly fields: (args: readonly Expression[], mayHoldNull: (collection: Expression) => boolean) => Field[];
  readonly expansion: (call: Call, args: readonly Vector[]) => Expansion;
}

/** Picks from each vector the row that `locate` gives, or a null where the position is `NO_ROW`. */
export function picking(
  vectors: readonly Vector[],
  locate: (row: number, position: number) => number,
): Expansion["columns"] {
  return (rows, positions) =>
    takeOrNull(
      vectors,
      positions.map((position, at) => (position === NO_ROW ? NO_ROW : locate(rows[at], position))),
    );
}

/** A row for each element. If `spreads`, the elements are structs, and each of their fields is a column. */
function elementsOf(lists: ListVector, spreads: boolean): Expansion {
  const { elements } = lists.entries;
  const bounds = listBounds(lists);
  return {
    counts: new Float64Array(bounds.sizes),
    columns(rows, positions) {
      const [picked] = takeOrNull([elements], locateElements(bounds, rows, positions));
      if (!spreads) return [picked];
      const structs = picked as StructVector;
      return structs.fields.map((_, position) => fieldVector(structs, position));
    },
  };
}

const explode: Generator = {
  generates: true,
  signature: taking(1, 1, (inputs) => {
    const [type] = inputs;
    if (isMap(type)) return { inputs, returns: type.key };
    return isArray(type) ? { inputs, returns: type.element } : unexpectedType(0, "an array or a map", type);
  }),
  fields([collection], mayHoldNull) {
    const { type } = collection;
    const nullable = mayHoldNull(collection);
    if (!isMap(type)) return [{ name: "col", type: elementType(type), nullable }];
    return [
      { name: "key", type: type.key, nullable: false },
      { name: "value", type: type.value, nullable },
    ];
  },
  expansion: (_, [lists]) => elementsOf(lists as ListVector, isMap(lists.type)),
};

const posexplode: Generator = {
  ...explode,
  fields: (args, mayHoldNull) => [{ name: "pos", type: "int", nullable: false }, ...explode.fields(args, mayHoldNull)],
  expansion(call, args) {
    const elements = explode.expansion(call, args);
    return {
      ...elements,
      columns: (rows, positions) => [
        { type: "int", length: positions.length, validity: takeValidity(null, positions), values: positions },
        ...elements.columns(rows, positions),
      ],
    };
  },
};

const inline: Generator = {
  generates: true,
  signature: taking(1, 1, (inputs) => {
    const [type] = inputs;
    if (isArray(type) && isStruct(type.element)) return { inputs, returns: type.element };
    return unexpectedType(0, "an array of structs", type);
  }),
  fields([array], mayHoldNull) {
    const hasNullStructs = mayHoldNull(array);
    const { fields } = elementType(array.type) as StructType;
    return fields.map((field) => ({ ...field, nullable: field.nullable || hasNullStructs }));
  },
  expansion: (_, [lists]) => elementsOf(lists as ListVector, true),
};

const rowCountOf = (args: readonly Expression[]): number => (args[0] as Literal).value as number;

/** Deals the values of `stack` to its columns, row by row. The last rows may fall short. */
function dealt<Item>(values: readonly Item[], rowCount: number): Item[][] {
  const width = Math.ceil(values.length / rowCount);
  return Array.from({ length: width }, (_, column) => values.filter((_, position) => position % width === column));
}

const typeOfColumn = (types: readonly DataType[]): DataType => types.find((type) => type !== "void") ?? "void";

function rowCountProblem(count: Expression): Mismatch | undefined {
  if (count.type !== "int") return unexpectedType(0, '"INT"', count.type);
  if (count.kind !== "literal")
    return { condition: "NON_FOLDABLE_INPUT", problem: "the number of rows must be a constant" };
  if ((count.value as number) > 0) return undefined;
  return { condition: "VALUE_OUT_OF_RANGE", problem: "the number of rows must be 1 or more" };
}

const stack: Generator = {
  generates: true,
  signature: taking(2, Infinity, ([, ...types], _, args) => {
    const countProblem = rowCountProblem(args[0]);
    if (countProblem) return countProblem;
    const columns = dealt(types, rowCountOf(args)).map(typeOfColumn);
    const inputs = types.map((_, position) => columns[position % columns.length]);
    const wrong = types.findIndex((type, position) => type !== "void" && !sameType(type, inputs[position]));
    if (wrong < 0) return { inputs: ["int", ...inputs], returns: columns[0] };
    const wanted = quotedName(inputs[wrong]);
    const problem = `argument ${wrong + 2} is ${quotedName(types[wrong])}, but its column is ${wanted}`;
    return { condition: "STACK_COLUMN_DIFF_TYPES", problem };
  }),
  fields: (args) =>
    dealt(args.slice(1), rowCountOf(args)).map(([{ type }], column) => ({
      name: `col${column}`,
      type,
      nullable: true,
    })),
  expansion({ args }, [{ length }, ...values]) {
    const rowCount = rowCountOf(args);
    const pickers = dealt(values, rowCount).map((parts) =>
      picking([concat(parts)], (row, position) => (position < parts.length ? position * length + row : NO_ROW)),
    );
    return {
      counts: new Float64Array(length).fill(rowCount),
      columns: (rows, positions) => pickers.flatMap((pick) => pick(rows, positions)),
    };
  },
};

/** `replicaterows(count, columns...)` repeats a row. The optimizer uses it for EXCEPT ALL and INTERSECT ALL. */
const replicateRows: Generator = {
  generates: true,
  signature: taking(1, Infinity, ([, ...types]) => ({ inputs: ["long", ...types], returns: types[0] ?? "void" })),
  fields: ([, ...columns]) => columns.map(({ type }, column) => ({ name: `col${column}`, type, nullable: true })),
  expansion(_, [counts, ...columns]) {
    const read = valueReader(counts);
    const repeats = new Float64Array(counts.length).map((_, row) => Math.max(0, Number(read(row))));
    return { counts: repeats, columns: picking(columns, (row) => row) };
  },
};

// The analyzer reads the ending "_outer" as a flag of the operator.
export const generatorFunctions: Definitions = {
  explode,
  explode_outer: explode,
  posexplode,
  posexplode_outer: posexplode,
  inline,
  inline_outer: inline,
  stack,
  replicaterows: replicateRows,
};
