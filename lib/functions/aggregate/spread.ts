import { buildVector, constantVector } from "../../columns/build.js";
import { isValid } from "../../columns/vector.js";
import { always, type Accumulator, type AggregateFunction, type Definitions } from "../definition.js";
import { fixed } from "../signatures.js";
import { stateField } from "./sums.js";
import { asDoubles, Totals } from "./totals.js";

/**
 * Keeps the count, the mean and the sum of squared distances from it, which lose less precision than sums of squares.
 */
function moments(finish: (count: number, squares: number) => number | null): Accumulator {
  const totals = [new Totals(), new Totals(), new Totals()];
  const merge: Accumulator["merge"] = (groups, state, groupCount) => {
    const [counts, means, squares] = totals.map((total) => total.for(groupCount));
    const [addedCounts, addedMeans, addedSquares] = state.map(asDoubles);
    groups.forEach((group, row) => {
      if (!isValid(state[1].validity, row) || addedCounts[row] === 0) return;
      const count = counts[group] + addedCounts[row];
      const gap = addedMeans[row] - means[group];
      means[group] += (gap / count) * addedCounts[row];
      squares[group] += addedSquares[row] + gap * counts[group] * (gap / count) * addedCounts[row];
      counts[group] = count;
    });
  };
  return {
    // A row is a group of one.
    update: (groups, [input], groupCount) =>
      merge(
        groups,
        [constantVector("double", 1, input.length), input, constantVector("double", 0, input.length)],
        groupCount,
      ),
    merge,
    state: (groupCount) => totals.map((total) => total.toVector("double", groupCount)),
    result(groupCount) {
      const [counts, , squares] = totals.map((total) => total.for(groupCount));
      return buildVector("double", groupCount, (group) => finish(counts[group], squares[group]));
    },
  };
}

/** A sample's variance divides by one less than the count. */
function spread(lostDegrees: 0 | 1, fromVariance: (variance: number) => number): AggregateFunction {
  return {
    signature: fixed(["double"], "double"),
    nullable: always,
    stateFields: () => ["n", "avg", "m2"].map((name) => stateField(name, "double")),
    accumulator: () =>
      moments((count, squares) => (count <= lostDegrees ? null : fromVariance(squares / (count - lostDegrees)))),
  };
}

export const spreadFunctions: Definitions = {
  variance: spread(1, Number),
  var_samp: spread(1, Number),
  var_pop: spread(0, Number),
  stddev: spread(1, Math.sqrt),
  stddev_samp: spread(1, Math.sqrt),
  stddev_pop: spread(0, Math.sqrt),
};
