import { presence } from "../../columns/booleans.js";
import { buildVector } from "../../columns/build.js";
import { decimalQuotients, longsOf, vectorOfLongs } from "../../columns/longs.js";
import { presentReader, valueReader, type Vector } from "../../columns/vector.js";
import type { AggregateCall } from "../../plan/expression.js";
import { sumType, scaleOf } from "../../values/decimal-types.js";
import { rescale, roundedQuotient } from "../../values/decimal.js";
import { isDecimal, type DataType, type Long } from "../../values/types.js";
import type { Accumulator } from "../definition.js";
import { decimalNarrowing } from "../numbers/overflow.js";
import { ExactTotals } from "./exact-totals.js";
import { Totals } from "./totals.js";

// Sums and averages of decimals and intervals, and `try_sum` of longs.

/** Where an overflow gives null, the state needs a second column to tell that from a group with no values. */
export const tracksEmptiness = ({ type, mode }: AggregateCall): boolean => isDecimal(type) || mode === "try";

export function summingExactly(call: AggregateCall): Accumulator {
  const totals = new ExactTotals(call.type, call.mode);
  return {
    update: (groups, [input], groupCount) => totals.add(groups, input, groupCount),
    merge(groups, [partialSums, emptiness], groupCount) {
      const readEmptiness = emptiness && valueReader(emptiness);
      totals.merge(groups, partialSums, groupCount, (row) => readEmptiness?.(row) !== false);
    },
    state(groupCount) {
      const sums = totals.toVector(groupCount);
      if (!tracksEmptiness(call)) return [sums];
      if (sums.validity === null) return [sums, presence(sums, 0)];
      return [sums, buildVector("boolean", groupCount, totals.emptinessTest(groupCount))];
    },
    result: (groupCount) => totals.toVector(groupCount, "NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION"),
  };
}

/** The type of the sum within an average of decimals or intervals. */
export const averageSumType = ({ args: [input], type }: AggregateCall): DataType =>
  isDecimal(input.type) ? sumType(input.type) : type;

function meanFor({ args: [input], type, mode }: AggregateCall): (total: Long, count: number) => Long | null {
  if (!isDecimal(type) || !isDecimal(input.type)) return roundedQuotient;
  const { scale } = input.type;
  const narrow = decimalNarrowing(type, mode);
  return (total, count) => narrow(roundedQuotient(rescale(total, scale, type.scale), count));
}

/** All the means of decimals at once, if every total fits a long. */
function meansOfLongs(call: AggregateCall, totals: ExactTotals, counts: Totals, length: number): Vector | undefined {
  const small = totals.toLongs(length);
  if (!small || !isDecimal(call.type) || !vectorOfLongs(totals.type, small.longs, small.validity)) return undefined;
  const shift = call.type.scale - scaleOf(totals.type);
  return decimalQuotients(call.type, small.longs, longsOf(counts.toVector("long", length)), shift, small.validity);
}

export function averagingExactly(call: AggregateCall): Accumulator {
  const totals = new ExactTotals(averageSumType(call), call.mode);
  const counts = new Totals();
  const mean = meanFor(call);
  return {
    update(groups, inputs, groupCount) {
      totals.add(groups, inputs[0], groupCount);
      counts.count(groups, inputs, groupCount);
    },
    merge(groups, [sums, partialCounts], groupCount) {
      const readCount = presentReader(partialCounts);
      totals.merge(groups, sums, groupCount, (row) => readCount(row) === 0);
      counts.add(groups, partialCounts, groupCount);
    },
    state: (groupCount) => [totals.toVector(groupCount), counts.toVector("long", groupCount)],
    result(groupCount) {
      const means = meansOfLongs(call, totals, counts, groupCount);
      if (means) return means;
      const readTotal = totals.reader(groupCount);
      const count = counts.for(groupCount);
      return buildVector(call.type, groupCount, (group) => {
        const total = readTotal(group);
        return total === null ? null : mean(total, count[group]);
      });
    },
  };
}
