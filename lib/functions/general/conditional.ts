import { filledArray } from "../../columns/arrays.js";
import { blended, presence } from "../../columns/booleans.js";
import { constantVector, vectorOf } from "../../columns/build.js";
import { concat } from "../../columns/concat.js";
import { addressOf, changeInKernel, kernels } from "../../columns/kernels.js";
import { asNarrow, longsOf, vectorOfFittingLongs } from "../../columns/longs.js";
import { rowsWithZero, trueRows } from "../../columns/select.js";
import { sequence, take } from "../../columns/take.js";
import { isFixed, type FixedVector, type Vector } from "../../columns/vector.js";
import type { DataType } from "../../values/types.js";
import { commonType } from "../coercion.js";
import {
  allNullable,
  never,
  type Definitions,
  type Evaluator,
  type Rows,
  type Shorthand,
  type VectorFunction,
} from "../definition.js";
import { anyTypes, differentTypes, fixed, sameType, unexpectedType, type Signature } from "../signatures.js";
import { subset } from "../subset.js";
import { literal, type Call } from "../../plan/expression.js";
import { isAtHand, isSafeTest } from "./at-hand.js";

/** One branch of a CASE or a coalesce. It is given the rows that have no answer yet, and answers some of them. */
type Branch = (open: Rows) => { answered: Int32Array; answers: Vector };

/** Each row's value, from its position among the pieces. Wide decimals are moved as longs if they all fit. */
function inRowOrder(type: DataType, pieces: readonly Vector[], positions: Int32Array, hasNulls: boolean): Vector {
  const narrow = pieces.map(asNarrow);
  const isNarrowed = narrow.every((piece, index) => piece !== pieces[index]);
  const all = concat(isNarrowed ? narrow : pieces);
  const taken = take(hasNulls ? all : { ...all, validity: null }, positions);
  return isNarrowed ? (vectorOfFittingLongs(type, longsOf(taken), taken.validity) as Vector) : taken;
}

/** Offers the rows to each branch in turn. Rows that none answers are null. */
function firstAnswer(type: DataType, branches: readonly Branch[]): Evaluator {
  return (rows) => {
    const pieces = [constantVector(type, null, 1)];
    // Each row's position among all the pieces. Until the row is answered, that is the null at the start.
    const positions = filledArray(Int32Array, rows.length);
    let nextPosition = 1;
    for (const branch of branches) {
      const open = nextPosition === 1 ? sequence(0, rows.length) : rowsWithZero(positions);
      const { answered, answers } = branch(subset(rows, open));
      if (answered.length === rows.length) return { ...answers, type } as Vector;
      changeInKernel(positions, (address) =>
        kernels.numberChosenRows(addressOf(open), addressOf(answered), answered.length, nextPosition, address),
      );
      nextPosition += answered.length;
      pieces.push(answers);
    }
    // Usually the only null among the pieces is the first, and no row is left with it.
    const hasNulls = nextPosition <= rows.length || pieces.slice(1).some(({ validity }) => validity !== null);
    return inRowOrder(type, pieces, positions, hasNulls);
  };
}

/** The arguments of CASE are test, value, test, value and so on, then the value for ELSE if there is one. */
const isCaseTest = (index: number, count: number): boolean => index % 2 === 0 && index < count - 1;

function caseSignature(least: number, most: number): Signature {
  const resolve: Signature["resolve"] = (types, mode) => {
    const isTest = (index: number): boolean => isCaseTest(index, types.length);
    const wrong = types.findIndex((type, index) => isTest(index) && type !== "boolean" && type !== "void");
    if (wrong >= 0) return unexpectedType(wrong, '"BOOLEAN"', types[wrong]);
    const valueTypes = types.filter((_, index) => !isTest(index));
    const returns = commonType(valueTypes, mode);
    return returns
      ? { inputs: types.map((_, index) => (isTest(index) ? "boolean" : returns)), returns }
      : differentTypes(valueTypes);
  };
  return { least, most, resolve };
}

/** Computes every test and every value for all the rows, and then lets the first true test choose. */
function blendingCase(tests: readonly Evaluator[], values: readonly Evaluator[]): Evaluator {
  return (rows) => {
    let result = values[tests.length](rows) as FixedVector;
    for (let branch = tests.length - 1; branch >= 0; branch--)
      result = blended(tests[branch](rows), values[branch](rows) as FixedVector, result);
    return result;
  };
}

/** Each branch that is blended costs a pass over all the rows, and an array until the batch ends. */
const MOST_BLENDED_ARGUMENTS = 17;

/** A CASE that needs no picking of rows (at-hand.ts). The first test may be anything, since every row reaches it. */
function quickCase({ type, args }: Call, evaluators: readonly Evaluator[]): Evaluator | undefined {
  const isTest = (_: unknown, index: number): boolean => isCaseTest(index, args.length);
  const isValue = (_: unknown, index: number): boolean => !isCaseTest(index, args.length);
  const laterTests = args.filter(isTest).slice(1);
  if (args.length > MOST_BLENDED_ARGUMENTS || !laterTests.every(isSafeTest)) return undefined;
  const tests = evaluators.filter(isTest);
  const values = args.filter(isValue);

  if (isFixed(type) && values.every(isAtHand)) {
    const noElse: Evaluator = (rows) => constantVector(type, null, rows.length);
    return blendingCase(tests, [...evaluators.filter(isValue), noElse]);
  }
  // Constants of any other type are a dictionary, and what is blended is the number of each row's branch.
  const constants = values.flatMap((value) => (value.kind === "literal" ? [value.value] : []));
  if (constants.length < values.length) return undefined;
  const answers = constants.length > tests.length ? constants : [...constants, null];
  const numbers = answers.map(
    (_, branch): Evaluator =>
      (rows) =>
        constantVector("int", branch, rows.length),
  );
  const branchOfRows = blendingCase(tests, numbers);
  return (rows) => take(vectorOf(type, answers), (branchOfRows(rows) as FixedVector).values as Int32Array);
}

function caseWhen(signature: Signature): VectorFunction {
  return {
    signature,
    nullable: (args) =>
      args.length % 2 === 0 || args.some((arg, index) => arg.nullable && !isCaseTest(index, args.length)),
    forVectors(call, args) {
      const branches = args.flatMap((value, index): Branch[] => {
        if (isCaseTest(index, args.length)) return [];
        if (index % 2 === 0) return [(open) => ({ answered: sequence(0, open.length), answers: value(open) })];
        return [
          (open) => {
            const answered = trueRows(args[index - 1](open));
            return { answered, answers: value(subset(open, answered)) };
          },
        ];
      });
      return quickCase(call, args) ?? firstAnswer(call.type, branches);
    },
  };
}

function presentValues(evaluate: Evaluator): Branch {
  return (open) => {
    const values = evaluate(open);
    const answered = trueRows(presence(values));
    return { answered, answers: answered.length === open.length ? values : take(values, answered) };
  };
}

function coalesce({ type, args }: Call, evaluators: readonly Evaluator[]): Evaluator {
  const canBlend = isFixed(type) && args.length <= MOST_BLENDED_ARGUMENTS && args.slice(1).every(isAtHand);
  if (!canBlend) return firstAnswer(type, evaluators.map(presentValues));
  return (rows) => {
    let result = evaluators[0](rows) as FixedVector;
    for (let index = 1; index < evaluators.length && result.validity !== null; index++)
      result = blended(presence(result), result, evaluators[index](rows) as FixedVector);
    return result;
  };
}

/** Takes floats if all its arguments are, and otherwise doubles. Without `returns`, gives that type. */
function floatsOrDoubles(count: number, returns?: DataType): Signature {
  const resolve: Signature["resolve"] = (types, mode, args) => {
    const isFloat = types[0] === "float" && types.every((type) => type === "float" || type === "void");
    const input = isFloat ? "float" : "double";
    return fixed(Array<DataType>(count).fill(input), returns ?? input).resolve(types, mode, args);
  };
  return { least: count, most: count, resolve };
}

const nvl: Shorthand = {
  signature: sameType(2, 2),
  nullable: allNullable,
  expand: (args, build) => build.call("coalesce", ...args),
};

export const conditionalFunctions: Definitions = {
  when: caseWhen(caseSignature(2, Infinity)),
  if: caseWhen(caseSignature(3, 3)),
  coalesce: {
    signature: sameType(1, Infinity),
    nullable: allNullable,
    forVectors: coalesce,
  },
  nvl,
  ifnull: nvl,
  nvl2: {
    signature: {
      ...anyTypes(3, 3),
      resolve([tested, ...values], mode) {
        const returns = commonType(values, mode);
        return returns ? { inputs: [tested, returns, returns], returns } : differentTypes(values);
      },
    },
    nullable: ([, a, b]) => a.nullable || b.nullable,
    expand: ([tested, a, b], build) => build.call("if", build.call("isnotnull", tested), a, b),
  },
  zeroifnull: {
    signature: {
      ...anyTypes(1, 1),
      resolve([type], mode) {
        const returns = commonType([type, "int"], mode);
        return returns ? { inputs: [returns], returns } : differentTypes([type, "int"]);
      },
    },
    nullable: never,
    expand: ([value], build) => build.call("coalesce", value, literal(0, "int")),
  },
  isnan: { signature: floatsOrDoubles(1, "boolean"), nullable: never, nullTolerant: true, forRow: () => Number.isNaN },
  nanvl: {
    signature: floatsOrDoubles(2),
    nullTolerant: true,
    forRow: () => (value: number | null, other: number | null) => (Number.isNaN(value) ? other : value),
  },
};
