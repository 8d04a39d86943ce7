import { fillWith, joinedArrays, newArray } from "../../columns/arrays.js";
import { concat } from "../../columns/concat.js";
import { listBounds, locateElements } from "../../columns/elements.js";
import { isAllTrue, rowsOtherThan, trueRows } from "../../columns/select.js";
import { NO_ROW, rowsWhere, take, takeOrNull, takeValues } from "../../columns/take.js";
import { isValid, type ListVector, type Vector } from "../../columns/vector.js";
import { quotedName } from "../../values/type-traits.js";
import { asNullable, isArray, sameStructure, sameType, type DataType } from "../../values/types.js";
import { anyNullable, type Definitions, type Rows } from "../definition.js";
import { unexpectedType } from "../signatures.js";
import { subset } from "../subset.js";
import { elementParameter } from "./array-lambdas.js";
import { bound, type BoundLambda, type HigherOrderFunction } from "./lambda-rows.js";
import { taking } from "./typing.js";

// `aggregate` folds each array into one value. A step needs the result of the step before it, so the rows go in step
// with each other: the lambda runs once over the first elements of all the arrays, then over the second, and so on.
// A row drops out when its array ends.

/** The state of the fold for some rows. */
interface Totals {
  readonly owners: Int32Array;
  readonly values: Vector;
}

function someOf({ owners, values }: Totals, chosen: Int32Array): Totals {
  return { owners: takeValues(owners, chosen), values: take(values, chosen) };
}

/** Says of each of the rows whether its array has an element at the index. */
function hasElement(sizes: Int32Array, owners: Int32Array, index: number): Vector {
  const { length } = owners;
  const values = newArray(Uint8Array, length);
  for (let at = 0; at < length; at++) values[at] = Number(sizes[owners[at]] > index);
  return { type: "boolean", length, validity: null, values };
}

/** Gives the last state of each row, in groups of the rows that ended together. */
function folded(rows: Rows, lists: ListVector, start: Totals, merge: BoundLambda): Totals[] {
  const bounds = listBounds(lists);
  const ended: Totals[] = [];
  let running = start;
  for (let index = 0; running.owners.length > 0; index++) {
    const goesOn = hasElement(bounds.sizes, running.owners, index);
    if (!isAllTrue(goesOn)) {
      ended.push(someOf(running, rowsOtherThan(goesOn, 1)));
      running = someOf(running, trueRows(goesOn));
    }
    const { owners, values } = running;
    const positions = locateElements(bounds, owners, fillWith(newArray(Int32Array, owners.length), index));
    running = { owners, values: merge(rows, owners, [values, take(lists.entries.elements, positions)]) };
  }
  return ended;
}

const aggregate: HigherOrderFunction = {
  valueCount: 2,
  lambdas([array, start]) {
    if (!isArray(array.type)) return unexpectedType(0, "an array", array.type);
    const total = { type: asNullable(start.type), nullable: true };
    const accepts = (type: DataType): boolean => sameStructure(type, start.type);
    return [{ parameters: [total, elementParameter(array)], returns: total.type, accepts }, { parameters: [total] }];
  },
  signature: taking(4, 4, (inputs) => {
    const [, start, merged, finished] = inputs;
    if (sameType(start, merged)) return { inputs, returns: finished };
    return unexpectedType(2, `${quotedName(start)}, like the starting value`, merged);
  }),
  nullable: ([array, , , finish]) => anyNullable([array, finish]),
  forVectors({ args }, [evaluateLists, evaluateStart, mergeBody, finishBody]) {
    const merge = bound(args[2], mergeBody);
    const finish = bound(args[3], finishBody);
    return (rows) => {
      const lists = evaluateLists(rows) as ListVector;
      const present = rowsWhere(rows.length, (row) => isValid(lists.validity, row));
      const start = { owners: present, values: evaluateStart(subset(rows, present)) };
      const groups = present.length === 0 ? [start] : folded(rows, lists, start, merge);
      const owners = joinedArrays(
        Int32Array,
        groups.map((group) => group.owners),
      );
      const results = finish(rows, owners, [concat(groups.map(({ values }) => values))]);
      const positions = new Int32Array(rows.length).fill(NO_ROW);
      for (let at = 0; at < owners.length; at++) positions[owners[at]] = at;
      return takeOrNull([results], positions)[0];
    };
  },
};

export const arrayAggregateFunctions: Definitions = { aggregate, reduce: aggregate };
