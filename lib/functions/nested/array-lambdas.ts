import { sharedValidity, validInBoth } from "../../columns/booleans.js";
import { filledArray } from "../../columns/arrays.js";
import { buildVector } from "../../columns/build.js";
import { positionsOf, listSize, listStart, offsetsOf, ownersOf } from "../../columns/elements.js";
import { rowsOtherThan, trueRows } from "../../columns/select.js";
import { NO_ROW, take, takeOrNull, takeValues } from "../../columns/take.js";
import { isValid, markNull, valueReader, type ListVector, type Validity, type Vector } from "../../columns/vector.js";
import type { Expression, Lambda } from "../../plan/expression.js";
import { SparkError } from "../../values/errors.js";
import { arrayOf, elementType, isArray, type DataType } from "../../values/types.js";
import { anyNullable, type Definitions, type Rows } from "../definition.js";
import { unexpectedType, type Mismatch, type Signature } from "../signatures.js";
import { bound, elementsIn, type Elements, type HigherOrderFunction, type LambdaShape } from "./lambda-rows.js";
import { listVector } from "./layout.js";
import { mayHoldNull } from "./nulls.js";
import { taking } from "./typing.js";

// Functions that run a lambda on each element of an array. lambda-rows.ts says how.

export const firstIsNullable = ([first]: readonly Expression[]): boolean => first.nullable;

export const elementParameter = (array: Expression): LambdaShape["parameters"][number] => ({
  type: elementType(array.type),
  nullable: mayHoldNull(array),
});

function withIndex([array]: readonly Expression[], returns?: DataType): LambdaShape[] | Mismatch {
  if (!isArray(array.type)) return unexpectedType(0, "an array", array.type);
  return [{ parameters: [elementParameter(array), { type: "int", nullable: false }], lastIsOptional: true, returns }];
}

/** Takes a collection and a lambda that gives a boolean. */
export function withPredicate(returns?: DataType): Signature {
  return taking(2, 2, (inputs) =>
    inputs[1] === "boolean" ? { inputs, returns: returns ?? inputs[0] } : unexpectedType(1, '"BOOLEAN"', inputs[1]),
  );
}

/** The values of a lambda's parameters: the elements, and their indexes if it asks for them. */
function argumentsFor(lambda: Expression, { values, offsets, owners }: Elements): Vector[] {
  if ((lambda as Lambda).parameters.length === 1) return [values];
  return [values, { type: "int", length: owners.length, validity: null, values: positionsOf(offsets) }];
}

/** Arrays or maps like `lists`, with only the elements whose test is true. */
export function keeping(lists: ListVector, { values, owners }: Elements, tests: Vector): Vector {
  const kept = trueRows(tests);
  return listVector(lists.type, offsetsOf(takeValues(owners, kept), lists.length), take(values, kept), lists.validity);
}

const transform: HigherOrderFunction = {
  valueCount: 1,
  lambdas: (values) => withIndex(values),
  signature: taking(2, 2, (inputs) => ({ inputs, returns: arrayOf(inputs[1]) })),
  nullable: firstIsNullable,
  forVectors({ type, args }, [evaluate, body]) {
    const lambda = bound(args[1], body);
    return (rows) => {
      const lists = evaluate(rows) as ListVector;
      const elements = elementsIn(lists);
      const results = lambda(rows, elements.owners, argumentsFor(args[1], elements));
      return listVector(type, elements.offsets, results, lists.validity);
    };
  },
};

const filter: HigherOrderFunction = {
  valueCount: 1,
  lambdas: (values) => withIndex(values, "boolean"),
  signature: withPredicate(),
  nullable: firstIsNullable,
  forVectors({ args }, [evaluate, body]) {
    const lambda = bound(args[1], body);
    return (rows) => {
      const lists = evaluate(rows) as ListVector;
      const elements = elementsIn(lists);
      return keeping(lists, elements, lambda(rows, elements.owners, argumentsFor(args[1], elements)));
    };
  },
};

/** A row is `decisive` if one of its tests is. Otherwise it is null if one is null, and else the opposite. */
function answersFrom(tests: Vector, owners: Int32Array, lists: ListVector, decisive: boolean): Vector {
  const { length } = lists;
  const values = filledArray(Uint8Array, length, Number(!decisive));
  const telling = rowsOtherThan(tests, decisive ? 0 : 1);
  for (let index = 0; index < telling.length; index++) {
    if (isValid(tests.validity, telling[index])) values[owners[telling[index]]] = Number(decisive);
  }
  let unknown: Validity = null;
  for (let index = 0; tests.validity !== null && index < telling.length; index++) {
    const row = owners[telling[index]];
    if (values[row] !== Number(decisive)) unknown = markNull(unknown, row, length);
  }
  return { type: "boolean", length, validity: validInBoth(lists.validity, unknown), values };
}

/** `exists` stops at the first element whose test is true, and `forall` at the first whose test is false. */
function quantifier(decisive: boolean): HigherOrderFunction {
  return {
    valueCount: 1,
    lambdas: ([array]) =>
      isArray(array.type)
        ? [{ parameters: [elementParameter(array)], returns: "boolean" }]
        : unexpectedType(0, "an array", array.type),
    signature: withPredicate("boolean"),
    nullable: anyNullable,
    forVectors({ args }, [evaluate, body]) {
      const lambda = bound(args[1], body);

      /** Tests each element only if none before it has decided its row. */
      function answerOneByOne(rows: Rows, { validity }: ListVector, { values, offsets }: Elements): Vector {
        return buildVector("boolean", rows.length, (row) => {
          let answer = isValid(validity, row) ? !decisive : null;
          for (let at = offsets[row]; at < offsets[row + 1]; at++) {
            const result = valueReader(lambda(rows, Int32Array.of(row), [take(values, Int32Array.of(at))]))(0);
            if (result === decisive) return decisive;
            if (result === null) answer = null;
          }
          return answer;
        });
      }

      return (rows) => {
        const lists = evaluate(rows) as ListVector;
        const elements = elementsIn(lists);
        try {
          return answersFrom(lambda(rows, elements.owners, [elements.values]), elements.owners, lists, decisive);
        } catch (error) {
          if (!(error instanceof SparkError)) throw error;
          // The element that failed may come after one that decides its row.
          return answerOneByOne(rows, lists, elements);
        }
      };
    },
  };
}

export interface Zipped {
  readonly offsets: Int32Array;
  readonly owners: Int32Array;
  readonly validity: Validity;
  /** The elements of each array, with nulls added to make them as long as the row's longest. */
  readonly columns: readonly Vector[];
}

export function zipped(arrays: readonly ListVector[], length: number): Zipped {
  const validity = sharedValidity(arrays);
  const offsets = new Int32Array(length + 1);
  for (let row = 0; row < length; row++) {
    let longest = 0;
    if (isValid(validity, row)) for (const lists of arrays) longest = Math.max(longest, listSize(lists, row));
    offsets[row + 1] = offsets[row] + longest;
  }
  const owners = ownersOf(offsets);
  const columns = arrays.flatMap((lists) => {
    const positions = owners.map((row, at) => {
      const index = at - offsets[row];
      return index < listSize(lists, row) ? listStart(lists, row) + index : NO_ROW;
    });
    return takeOrNull([lists.entries.elements], positions);
  });
  return { offsets, owners, validity, columns };
}

const zipWith: HigherOrderFunction = {
  valueCount: 2,
  lambdas(arrays) {
    const wrong = arrays.findIndex(({ type }) => !isArray(type));
    if (wrong >= 0) return unexpectedType(wrong, "an array", arrays[wrong].type);
    return [{ parameters: arrays.map(({ type }) => ({ type: elementType(type), nullable: true })) }];
  },
  signature: taking(3, 3, (inputs) => ({ inputs, returns: arrayOf(inputs[2]) })),
  nullable: ([left, right]) => left.nullable || right.nullable,
  forVectors({ type, args }, [evaluateLeft, evaluateRight, body]) {
    const lambda = bound(args[2], body);
    return (rows) => {
      const arrays = [evaluateLeft(rows), evaluateRight(rows)] as ListVector[];
      const { offsets, owners, validity, columns } = zipped(arrays, rows.length);
      return listVector(type, offsets, lambda(rows, owners, columns), validity);
    };
  },
};

export const arrayLambdaFunctions: Definitions = {
  transform,
  filter,
  exists: quantifier(true),
  forall: quantifier(false),
  zip_with: zipWith,
};
