import { buildVector } from "../../columns/build.js";
import { grown } from "../../columns/entries.js";
import { isValid, valueReader, type FixedVector, type Vector } from "../../columns/vector.js";
import { literal } from "../../plan/expression.js";
import { addExact } from "../../values/long.js";
import { isIntegral, type DataType, type Field, type Long } from "../../values/types.js";
import { always, never, type Accumulator, type AggregateFunction, type Definitions } from "../definition.js";
import { narrowing } from "../scalar/arithmetic.js";
import { anyTypes, fixed, numberFirst } from "../signatures.js";
import { folding } from "./fold.js";

/** One double for each group. Counts fit too: a double is exact up to 2^53. */
export class Totals {
  private values = new Float64Array(16);

  for(groupCount: number): Float64Array {
    if (groupCount > this.values.length) this.values = grown(this.values, groupCount);
    return this.values;
  }

  add(groups: Int32Array, amounts: Vector, groupCount: number): void {
    const totals = this.for(groupCount);
    const { validity } = amounts;
    const values = asDoubles(amounts);
    for (let row = 0; row < groups.length; row++) if (isValid(validity, row)) totals[groups[row]] += values[row];
  }

  /** Adds one for each row in which no input is null. */
  count(groups: Int32Array, inputs: readonly Vector[], groupCount: number): void {
    const totals = this.for(groupCount);
    const bitmaps = inputs.flatMap(({ validity }) => (validity === null ? [] : [validity]));
    const validity =
      bitmaps.length === 0 ? null : bitmaps.reduce((all, bits) => all.map((byte, at) => byte & bits[at]));
    for (let row = 0; row < groups.length; row++) if (isValid(validity, row)) totals[groups[row]]++;
  }

  toVector(type: DataType, groupCount: number): Vector {
    const totals = this.for(groupCount);
    return buildVector(type, groupCount, (group) => totals[group]);
  }
}

export function asDoubles(vector: Vector): Float64Array {
  const { values } = vector as FixedVector;
  if (values instanceof Float64Array) return values;
  if (!(values instanceof BigInt64Array)) return new Float64Array(values);
  const read = valueReader(vector);
  return new Float64Array(values.length).map((_, row) => Number(read(row)));
}

export const stateField = (name: string, type: DataType): Field => ({ name, type, nullable: true });

function counting(): Accumulator {
  const counts = new Totals();
  return {
    update: (groups, inputs, groupCount) => counts.count(groups, inputs, groupCount),
    merge: (groups, [partialCounts], groupCount) => counts.add(groups, partialCounts, groupCount),
    state: (groupCount) => [counts.toVector("long", groupCount)],
    result: (groupCount) => counts.toVector("long", groupCount),
  };
}

/** An average cannot be merged, but a sum and a count can. That is what lets it be partly done before the shuffle. */
function averaging(): Accumulator {
  const [sums, counts] = [new Totals(), new Totals()];
  return {
    update(groups, inputs, groupCount) {
      sums.add(groups, inputs[0], groupCount);
      counts.count(groups, inputs, groupCount);
    },
    merge(groups, [partialSums, partialCounts], groupCount) {
      sums.add(groups, partialSums, groupCount);
      counts.add(groups, partialCounts, groupCount);
    },
    state: (groupCount) => [sums.toVector("double", groupCount), counts.toVector("long", groupCount)],
    result(groupCount) {
      const [sum, count] = [sums.for(groupCount), counts.for(groupCount)];
      return buildVector("double", groupCount, (group) => (count[group] === 0 ? null : sum[group] / count[group]));
    },
  };
}

// Adding doubles in another order can change the last digits.
const addsWholeNumbers: AggregateFunction["ignoresOrder"] = ({ args }) => isIntegral(args[0].type);

const average: AggregateFunction = {
  signature: numberFirst(() => "double"),
  nullable: always,
  ignoresOrder: addsWholeNumbers,
  stateFields: () => [stateField("sum", "double"), stateField("count", "long")],
  accumulator: averaging,
};

export const sumFunctions: Definitions = {
  count: {
    signature: anyTypes(1, Infinity, "long"),
    nullable: never,
    ignoresOrder: always,
    stateFields: () => [stateField("count", "long")],
    accumulator: counting,
  },
  count_if: {
    signature: fixed(["boolean"], "long"),
    nullable: never,
    aggregates: true,
    expand: ([test], build) => build.call("count", build.call("nullif", test, literal(false, "boolean"))),
  },
  sum: {
    signature: numberFirst((type) => (isIntegral(type) ? "long" : "double")),
    nullable: always,
    ignoresOrder: addsWholeNumbers,
    stateFields: ({ type }) => [stateField("sum", type)],
    accumulator({ type, mode }) {
      if (type === "double") return folding(type, (total: number, value: number) => total + value);
      const narrow = narrowing(type, mode);
      return folding(type, (total: Long, value: Long) => narrow(addExact(total, value)));
    },
  },
  avg: average,
  mean: average,
};
