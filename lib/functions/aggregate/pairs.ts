import { sharedValidity } from "../../columns/booleans.js";
import { buildVector } from "../../columns/build.js";
import { isValid } from "../../columns/vector.js";
import { literal } from "../../plan/expression.js";
import { SparkError } from "../../values/errors.js";
import { isInterval } from "../../values/intervals.js";
import { isDecimal, type DataType, type EvalMode } from "../../values/types.js";
import {
  always,
  never,
  type Accumulator,
  type AggregateFunction,
  type Definitions,
  type Shorthand,
} from "../definition.js";
import { WITHOUT_ANSI } from "../numbers/overflow.js";
import { fixed, unexpectedType, type Signature } from "../signatures.js";
import { DoubleStates } from "./double-states.js";
import { measuredType } from "./measures.js";
import { stateField } from "./sums.js";
import { asDoubles } from "./totals.js";
import { averageType } from "../../values/decimal-types.js";

// Covariance, correlation and the line of least squares, in one pass over the rows that have both x and y. The state is
// the count, the two means, and sums of products of the distances from them. As in spread.ts, a sum is corrected when a
// mean moves, in Spark's order of operations.

interface PairSums {
  readonly count: number;
  readonly xMean: number;
  readonly yMean: number;
  readonly xy: number;
  readonly xx: number;
  readonly yy: number;
}

type Finish = (sums: PairSums, mode: EvalMode) => number | null;

/** A column of the state, with the position in `PairSums` of what it holds. */
type StateColumn = readonly [name: string, sum: number];
type Kind = "covariance" | "line" | "correlation";

const OF_COVARIANCE: readonly StateColumn[] = [
  ["n", 0],
  ["xAvg", 1],
  ["yAvg", 2],
  ["ck", 3],
];

const STATE_COLUMNS: Readonly<Record<Kind, readonly StateColumn[]>> = {
  covariance: OF_COVARIANCE,
  // Spark puts a variance's state beside a covariance's, so the count and the mean of x are there twice.
  line: [...OF_COVARIANCE, ["n", 0], ["avg", 1], ["m2", 4]],
  correlation: [...OF_COVARIANCE, ["xMk", 4], ["yMk", 5]],
};

function summingPairs(kind: Kind, finish: (sums: PairSums) => number | null): Accumulator {
  const sumInColumn = STATE_COLUMNS[kind].map(([, sum]) => sum);
  const states = new DoubleStates(Math.max(...sumInColumn) + 1);
  return {
    update(groups, inputs, groupCount) {
      const [counts, xMeans, yMeans, xy, xx, yy] = states.for(groupCount);
      // The functions of a line take y first.
      const [xs, ys] = (kind === "line" ? inputs.toReversed() : inputs).map(asDoubles);
      const validity = sharedValidity(inputs);
      const isLine = kind === "line";
      const isCorrelation = kind === "correlation";
      for (let row = 0; row < groups.length; row++) {
        if (!isValid(validity, row)) continue;
        const group = groups[row];
        counts[group]++;
        const xGap = xs[row] - xMeans[group];
        const yGap = ys[row] - yMeans[group];
        xMeans[group] += xGap / counts[group];
        yMeans[group] += yGap / counts[group];
        xy[group] += xGap * (ys[row] - yMeans[group]);
        // A line's xx is rounded as a variance's is.
        if (isLine) xx[group] += xGap * (xGap - xGap / counts[group]);
        if (!isCorrelation) continue;
        xx[group] += xGap * (xs[row] - xMeans[group]);
        yy[group] += yGap * (ys[row] - yMeans[group]);
      }
    },
    merge(groups, state, groupCount) {
      const [counts, xMeans, yMeans, xy, xx, yy] = states.for(groupCount);
      const withoutRepeats = state.filter((_, column) => sumInColumn.indexOf(sumInColumn[column]) === column);
      const [otherCounts, otherXMeans, otherYMeans, otherXy, otherXx, otherYy] = withoutRepeats.map(asDoubles);
      groups.forEach((group, row) => {
        const own = counts[group];
        const other = otherCounts[row];
        if (own + other === 0) return;
        const xGap = otherXMeans[row] - xMeans[group];
        const yGap = otherYMeans[row] - yMeans[group];
        const xShift = xGap / (own + other);
        const yShift = yGap / (own + other);
        counts[group] += other;
        xMeans[group] += xShift * other;
        yMeans[group] += yShift * other;
        xy[group] = xy[group] + otherXy[row] + xGap * yShift * own * other;
        if (kind !== "covariance") xx[group] = xx[group] + otherXx[row] + xGap * xShift * own * other;
        if (kind === "correlation") yy[group] = yy[group] + otherYy[row] + yGap * yShift * own * other;
      });
    },
    state(groupCount) {
      const sums = states.toVectors(groupCount);
      return sumInColumn.map((sum) => sums[sum]);
    },
    result(groupCount) {
      const arrays = states.for(groupCount);
      return buildVector("double", groupCount, (group) => {
        const [count, xMean, yMean, xy, xx, yy] = arrays.map((array) => array[group]);
        return count === 0 ? null : finish({ count, xMean, yMean, xy, xx, yy });
      });
    },
  };
}

const TWO_DOUBLES = fixed(["double", "double"], "double");

function ofPairs(kind: Kind, finish: Finish): AggregateFunction {
  return {
    signature: TWO_DOUBLES,
    nullable: always,
    stateFields: () => STATE_COLUMNS[kind].map(([name]) => stateField(name, "double")),
    accumulator: ({ mode }) => summingPairs(kind, (sums) => finish(sums, mode)),
  };
}

function correlation({ xy, xx, yy }: PairSums, mode: EvalMode): number | null {
  const spread = Math.sqrt(xx * yy);
  if (spread !== 0) return xy / spread;
  if (mode !== "ansi") return null;
  throw new SparkError(
    "DIVIDE_BY_ZERO",
    "A correlation divides by zero when a column has the same value all through a group. " +
      `Leave such groups out, ${WITHOUT_ANSI}.`,
  );
}

/** The share of the first argument's variance that a line through the second explains. */
const determination: Finish = (sums, mode) => {
  if (sums.yy === 0) return null;
  if (sums.xx === 0) return 1;
  const r = correlation(sums, mode);
  return r === null ? null : r * r;
};

/** Takes two numbers, each in its own type. */
function twoNumbers(returns: (y: DataType, x: DataType) => DataType): Signature {
  const resolve: Signature["resolve"] = (types) => {
    const [y, x] = types.map((type) => (isInterval(type) ? undefined : measuredType(type, false)));
    if (!y) return unexpectedType(0, "a number", types[0]);
    return x ? { inputs: [y, x], returns: returns(y, x) } : unexpectedType(1, "a number", types[1]);
  };
  return { least: 2, most: 2, resolve };
}

const OF_Y = 0;
const OF_X = 1;

/** The mean of one argument, in the rows that have both. */
function pairedMean(position: number): Shorthand {
  return {
    signature: twoNumbers((...types) => {
      const type = types[position];
      return isDecimal(type) ? averageType(type) : "double";
    }),
    nullable: always,
    aggregates: true,
    expand(args, build) {
      const hasBoth = build.call("and", ...args.map((arg) => build.call("isnotnull", arg)));
      return build.call("avg", build.call("if", hasBoth, args[position], literal(null, args[position].type)));
    },
  };
}

/** The sum of one argument's squared distances from its mean, in the rows that have both. */
function pairedSquares(position: number): Shorthand {
  return {
    signature: TWO_DOUBLES,
    nullable: always,
    aggregates: true,
    expand(args, build) {
      const lacksOne = build.call("or", ...args.map((arg) => build.call("isnull", arg)));
      const paired = build.call("if", lacksOne, literal(null, "double"), args[position]);
      return build.call("sum of squared deviations", paired);
    },
  };
}

export const pairFunctions: Definitions = {
  covar_pop: ofPairs("covariance", ({ count, xy }) => xy / count),
  covar_samp: ofPairs("covariance", ({ count, xy }) => (count === 1 ? null : xy / (count - 1))),
  corr: ofPairs("correlation", (sums, mode) => (sums.count === 1 ? null : correlation(sums, mode))),
  regr_r2: ofPairs("correlation", determination),
  regr_slope: ofPairs("line", ({ xy, xx }) => (xx === 0 ? null : xy / xx)),
  regr_intercept: ofPairs("line", ({ xMean, yMean, xy, xx }) => (xx === 0 ? null : yMean - (xy / xx) * xMean)),
  regr_sxy: ofPairs("covariance", ({ xy }) => xy),
  regr_sxx: pairedSquares(OF_X),
  regr_syy: pairedSquares(OF_Y),
  regr_avgx: pairedMean(OF_X),
  regr_avgy: pairedMean(OF_Y),
  regr_count: {
    signature: twoNumbers(() => "long"),
    nullable: never,
    aggregates: true,
    expand: (args, build) => build.call("count", ...args),
  },
};
