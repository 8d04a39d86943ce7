import { newArray } from "../columns/arrays.js";
import { constantVector } from "../columns/build.js";
import { concat } from "../columns/concat.js";
import type { Spans } from "../columns/order.js";
import { rowsWhere, take } from "../columns/take.js";
import { isValid, type Vector } from "../columns/vector.js";
import { isLiteral, literal, type Expression, type Literal } from "../plan/expression.js";
import { ROWS_SO_FAR, VALUES_SO_FAR } from "../plan/window-frame.js";
import { SparkError } from "../values/errors.js";
import type { DataType } from "../values/types.js";
import { always, never, type Definitions, type WindowFunction, type WindowRows } from "./definition.js";
import { fixed, unexpectedType, type Signature } from "./signatures.js";

const numberOf = (constant: Expression): number => (constant as Literal).value as number;
const sizeOf = ({ starts, ends }: Spans, row: number): number => ends[row] - starts[row];

function requirePositive(constant: Expression, what: string): void {
  if (numberOf(constant) > 0) return;
  throw new SparkError("DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE", `${what} must be 1 or more, not ${numberOf(constant)}.`);
}

/** `fill` writes a number for each row. Each function has its own loop, so that V8 compiles it for that one alone. */
function numbering(
  type: "int" | "double",
  fill: (values: Int32Array | Float64Array, rows: WindowRows, args: readonly Expression[]) => void,
): WindowFunction {
  return {
    signature: fixed([], type),
    nullable: never,
    frame: () => ROWS_SO_FAR,
    overWindow({ args }, _, rows) {
      const { length } = rows;
      const values = type === "int" ? newArray(Int32Array, length) : newArray(Float64Array, length);
      fill(values, rows, args);
      return { type, length, validity: null, values };
    },
  };
}

const rowNumber = numbering("int", (values, { length, groups }) => {
  for (let row = 0; row < length; row++) values[row] = row - groups.starts[row] + 1;
});

const rank = numbering("int", (values, { length, groups, peers }) => {
  for (let row = 0; row < length; row++) values[row] = peers.starts[row] - groups.starts[row] + 1;
});

const denseRank = numbering("int", (values, { length, groups, peers }) => {
  for (let row = 0; row < length; row++)
    values[row] = row === groups.starts[row] ? 1 : values[row - 1] + Number(row === peers.starts[row]);
});

const percentRank = numbering("double", (values, { length, groups, peers }) => {
  for (let row = 0; row < length; row++)
    values[row] = (peers.starts[row] - groups.starts[row]) / Math.max(1, sizeOf(groups, row) - 1);
});

const cumulativeShare = numbering("double", (values, { length, groups, peers }) => {
  for (let row = 0; row < length; row++) values[row] = (peers.ends[row] - groups.starts[row]) / sizeOf(groups, row);
});

/** The earlier tiles take one row more when the rows do not divide evenly. */
function tileOf(position: number, size: number, tiles: number): number {
  const small = Math.floor(size / tiles);
  const larger = size % tiles;
  const inLarger = larger * (small + 1);
  return 1 + Math.floor(position < inLarger ? position / (small + 1) : larger + (position - inLarger) / small);
}

const tile = numbering("int", (values, { length, groups }, [tiles]) => {
  for (let row = 0; row < length; row++)
    values[row] = tileOf(row - groups.starts[row], sizeOf(groups, row), numberOf(tiles));
});

/** For each row, the value at the row that `chosen` gives, or its own `fallback` where that is -1. */
function picked(values: Vector, fallback: Vector, chosen: (row: number) => number): Vector {
  const { length } = values;
  const rows = newArray(Int32Array, length);
  for (let row = 0; row < length; row++) {
    const other = chosen(row);
    rows[row] = other < 0 ? length + row : other;
  }
  return take(concat([values, fallback]), rows);
}

/** Takes a value, a constant distance, and then the arguments whose types `rest` gives. The last is a constant flag. */
function valueAndDistance(rest: (value: DataType) => DataType[], least: number, ...defaults: Literal[]): Signature {
  const most = least + defaults.length;
  const resolve: Signature["resolve"] = (types) => {
    const [value, distance] = types;
    if (distance !== "int") return unexpectedType(1, '"INT"', distance);
    if (types[most - 1] !== "boolean") return unexpectedType(most - 1, '"BOOLEAN"', types[most - 1]);
    return { inputs: [value, distance, ...rest(value)], returns: value };
  };
  return { least, most, defaults, constantArgs: [1, most - 1], resolve };
}

const RESPECTS_NULLS = literal(false, "boolean");

/** The rows that a function may pick, and for each row the number of those that come before it. */
function eligibleRows({ validity, length }: Vector, ignoreNulls: Expression): [rows: Int32Array, before: Int32Array] {
  const skipsNulls = isLiteral(ignoreNulls, true);
  const rows = rowsWhere(length, (row) => !skipsNulls || isValid(validity, row));
  const before = new Int32Array(length + 1);
  for (let row = 0; row < length; row++) before[row + 1] = before[row] + Number(rows[before[row]] === row);
  return [rows, before];
}

function shifting(sign: number): WindowFunction {
  const offsetOf = (distance: Expression): number => sign * numberOf(distance) + 0;
  return {
    signature: valueAndDistance(
      (value) => [value, "boolean"],
      1,
      literal(1, "int"),
      literal(null, "void"),
      RESPECTS_NULLS,
    ),
    nullable: ([value, , fallback]) => value.nullable || fallback.nullable,
    frame: ([, distance]) => ({ unit: "rows", from: offsetOf(distance), to: offsetOf(distance) }),
    overWindow({ args: [, distance, , ignoreNulls] }, [values, , fallback], { groups }, frames) {
      const offset = offsetOf(distance);
      if (offset === 0 || !isLiteral(ignoreNulls, true)) {
        const { starts, ends } = frames();
        return picked(values, fallback, (row) => (starts[row] < ends[row] ? starts[row] : -1));
      }
      const [eligible, before] = eligibleRows(values, ignoreNulls);
      return picked(values, fallback, (row) => {
        const found = eligible[offset < 0 ? before[row] + offset : before[row + 1] + offset - 1];
        return found >= groups.starts[row] && found < groups.ends[row] ? found : -1;
      });
    },
  };
}

export const windowFunctions: Definitions = {
  row_number: { ...rowNumber, ranks: true },
  rank: { ...rank, ranks: true },
  dense_rank: { ...denseRank, ranks: true },
  percent_rank: { ...percentRank, needsGroupSize: true },
  cume_dist: { ...cumulativeShare, frame: () => VALUES_SO_FAR, needsGroupSize: true },
  ntile: {
    ...tile,
    signature: { ...fixed(["int"], "int", literal(1, "int")), constantArgs: [0] },
    check: ([tiles]) => requirePositive(tiles, "The number of tiles"),
    needsGroupSize: true,
  },
  lag: shifting(-1),
  lead: shifting(1),
  nth_value: {
    signature: valueAndDistance(() => ["boolean"], 2, RESPECTS_NULLS),
    check: ([, position]) => requirePositive(position, "The position of nth_value()"),
    nullable: always,
    overWindow({ args: [, position, ignoreNulls] }, [values], { length }, frames) {
      const { starts, ends } = frames();
      const [eligible, before] = eligibleRows(values, ignoreNulls);
      return picked(values, constantVector(values.type, null, length), (row) => {
        const found = eligible[before[starts[row]] + numberOf(position) - 1];
        return found < ends[row] ? found : -1;
      });
    },
  },
};
