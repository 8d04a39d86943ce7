import { buildVector, constantVector } from "../columns/build.js";
import { concat } from "../columns/concat.js";
import { rowsWhere, take } from "../columns/take.js";
import { allocate, isValid, type Vector } from "../columns/vector.js";
import { isLiteral, literal, type Expression, type Literal } from "../plan/expression.js";
import { ROWS_SO_FAR, VALUES_SO_FAR } from "../plan/window-frame.js";
import { SparkError } from "../values/errors.js";
import type { DataType } from "../values/types.js";
import { always, never, type Definitions, type WindowFunction, type WindowRows } from "./definition.js";
import { anyTypes, fixed, unexpectedType, type Signature } from "./signatures.js";

const numberOf = (constant: Expression): number => (constant as Literal).value as number;
const sizeOf = ({ groups }: WindowRows, row: number): number => groups.ends[row] - groups.starts[row];
const rankOf = ({ groups, peers }: WindowRows, row: number): number => peers.starts[row] - groups.starts[row] + 1;

function requirePositive(constant: Expression, what: string): void {
  if (numberOf(constant) > 0) return;
  throw new SparkError("DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE", `${what} must be 1 or more, not ${numberOf(constant)}.`);
}

/** `valueAt` is asked about each row in turn, and told its answer for the row before. */
function numbering(
  type: "int" | "double",
  valueAt: (rows: WindowRows, row: number, previous: number) => number,
): WindowFunction {
  return {
    signature: fixed([], type),
    nullable: never,
    frame: () => ROWS_SO_FAR,
    overWindow(_call, _args, rows) {
      const { length } = rows;
      const values = allocate(type, length);
      let previous = 0;
      for (let row = 0; row < length; row++) {
        previous = valueAt(rows, row, previous);
        values[row] = previous;
      }
      return { type, length, validity: null, values };
    },
  };
}

/** The earlier tiles take one row more when the rows do not divide evenly. */
function tileOf(position: number, size: number, tiles: number): number {
  const small = Math.floor(size / tiles);
  const larger = size % tiles;
  const inLarger = larger * (small + 1);
  return 1 + Math.floor(position < inLarger ? position / (small + 1) : larger + (position - inLarger) / small);
}

/** For each row, the value at the row that `chosen` gives, or its own `fallback` where that is -1. */
function picked(values: Vector, fallback: Vector, chosen: (row: number) => number): Vector {
  const rows = new Int32Array(values.length).map((_, row) => (chosen(row) < 0 ? values.length + row : chosen(row)));
  return take(concat([values, fallback]), rows);
}

/** Takes a value, a constant distance, and one more argument. */
function valueAndDistance(
  third: (value: DataType) => DataType,
  constantArgs: number[],
  ...defaults: Literal[]
): Signature {
  return {
    ...anyTypes(3 - defaults.length, 3),
    defaults,
    constantArgs,
    resolve: ([value, distance]) =>
      distance === "int"
        ? { inputs: [value, distance, third(value)], returns: value }
        : unexpectedType(1, '"INT"', distance),
  };
}

function shifting(sign: number): WindowFunction {
  return {
    signature: valueAndDistance((value) => value, [1], literal(1, "int"), literal(null, "void")),
    nullable: ([value, , fallback]) => value.nullable || fallback.nullable,
    frame: ([, distance]) => ({ unit: "rows", from: sign * numberOf(distance) + 0, to: sign * numberOf(distance) + 0 }),
    overWindow(_call, [values, , fallback], _rows, frames) {
      const { starts, ends } = frames();
      return picked(values, fallback, (row) => (starts[row] < ends[row] ? starts[row] : -1));
    },
  };
}

export const windowFunctions: Definitions = {
  row_number: { ...numbering("int", ({ groups }, row) => row - groups.starts[row] + 1), ranks: true },
  rank: { ...numbering("int", rankOf), ranks: true },
  dense_rank: {
    ...numbering("int", ({ groups, peers }, row, previous) =>
      row === groups.starts[row] ? 1 : previous + Number(row === peers.starts[row]),
    ),
    ranks: true,
  },
  percent_rank: {
    ...numbering("double", (rows, row) => (rankOf(rows, row) - 1) / Math.max(1, sizeOf(rows, row) - 1)),
    needsGroupSize: true,
  },
  cume_dist: {
    ...numbering("double", (rows, row) => (rows.peers.ends[row] - rows.groups.starts[row]) / sizeOf(rows, row)),
    frame: () => VALUES_SO_FAR,
    needsGroupSize: true,
  },
  ntile: {
    signature: { ...fixed(["int"], "int", literal(1, "int")), constantArgs: [0] },
    check: ([tiles]) => requirePositive(tiles, "The number of tiles"),
    nullable: never,
    frame: () => ROWS_SO_FAR,
    needsGroupSize: true,
    overWindow: ({ args }, _args, rows) =>
      buildVector("int", rows.length, (row) =>
        tileOf(row - rows.groups.starts[row], sizeOf(rows, row), numberOf(args[0])),
      ),
  },
  lag: shifting(-1),
  lead: shifting(1),
  nth_value: {
    signature: valueAndDistance(() => "boolean", [1, 2], literal(false, "boolean")),
    check: ([, position]) => requirePositive(position, "The position of nth_value()"),
    nullable: always,
    overWindow({ args: [, position, ignoreNulls] }, [values], { length }, frames) {
      const { starts, ends } = frames();
      const eligible = rowsWhere(length, (row) => !isLiteral(ignoreNulls, true) || isValid(values.validity, row));
      const eligibleBefore = new Int32Array(length + 1);
      for (let row = 0; row < length; row++)
        eligibleBefore[row + 1] = eligibleBefore[row] + Number(eligible[eligibleBefore[row]] === row);
      return picked(values, constantVector(values.type, null, length), (row) => {
        const found = eligible[eligibleBefore[starts[row]] + numberOf(position) - 1];
        return found < ends[row] ? found : -1;
      });
    },
  },
};
