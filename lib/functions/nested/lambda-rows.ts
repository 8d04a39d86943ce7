import { elementPositions, listBounds, ownersOf } from "../../columns/elements.js";
import { take } from "../../columns/take.js";
import type { ListVector, Vector } from "../../columns/vector.js";
import type { Expression, Lambda } from "../../plan/expression.js";
import type { DataType, EvalMode } from "../../values/types.js";
import type { Evaluator, Rows, VectorFunction } from "../definition.js";
import type { Mismatch } from "../signatures.js";

// How a lambda function runs. Its body is an expression like any other, so it is evaluated once, over a table that
// has a row for each element of the batch. Columns from outside are repeated for each element of their row:
//
//   transform(list, x -> x + n)      list     n            x   n
//                                    [1, 2]   10    ->     1   10
//                                    [3]      20           2   10
//                                                          3   20

/** What a function passes to one of its lambdas, and what it needs back. */
export interface LambdaShape {
  readonly parameters: readonly { readonly type: DataType; readonly nullable: boolean }[];
  /** A lambda may leave out the last parameter, which is the element's index. */
  readonly lastIsOptional?: true;
  /** The type that the body is cast to, if it is a plain NULL or has a type that the function `accepts`. */
  readonly returns?: DataType;
  readonly accepts?: (type: DataType) => boolean;
}

/** A function whose first `valueCount` arguments are values, and whose others are lambdas. */
export interface HigherOrderFunction extends VectorFunction {
  readonly valueCount: number;
  readonly lambdas: (values: readonly Expression[], mode: EvalMode) => readonly LambdaShape[] | Mismatch;
}

/** Evaluates a lambda once for each of `owners`, which are rows of `rows`. `values` has a vector for each parameter. */
export type BoundLambda = (rows: Rows, owners: Int32Array, values: readonly Vector[]) => Vector;

function gathering(source: (key: number) => Vector, owners: Int32Array): (key: number) => Vector {
  const gathered = new Map<number, Vector>();
  return (key) => {
    const vector = gathered.get(key) ?? take(source(key), owners);
    gathered.set(key, vector);
    return vector;
  };
}

export function bound(lambda: Expression, body: Evaluator): BoundLambda {
  const { parameters } = lambda as Lambda;
  return (rows, owners, values) => {
    const outerVariable = gathering((id) => (rows as Required<Rows>).variable(id), owners);
    return body({
      ...rows,
      length: owners.length,
      column: gathering((index) => rows.column(index), owners),
      variable: (id) => values[parameters.findIndex((parameter) => parameter.id === id)] ?? outerVariable(id),
    });
  };
}

/** The elements of a batch's arrays, end to end. Those of `row` are at `offsets[row]..offsets[row + 1]`. */
export interface Elements {
  readonly values: Vector;
  readonly offsets: Int32Array;
  /** The row of each element. */
  readonly owners: Int32Array;
}

/** Leaves out the elements that no row uses, on which a lambda must not run, since it might fail. */
export function elementsIn(lists: ListVector): Elements {
  const { entries, codes, validity } = lists;
  const usesAll = codes === null && (validity === null || listBounds(lists).total === entries.elements.length);
  if (usesAll) return { values: entries.elements, offsets: entries.offsets, owners: ownersOf(entries.offsets) };
  const { offsets, positions } = elementPositions(lists);
  return { values: take(entries.elements, positions), offsets, owners: ownersOf(offsets) };
}
