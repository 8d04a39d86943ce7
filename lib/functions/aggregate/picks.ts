import { constantVector } from "../../columns/build.js";
import { firstInGroups } from "../../columns/order.js";
import { sequence, takeOrNull } from "../../columns/take.js";
import { valueReader, type FixedType, type Vector } from "../../columns/vector.js";
import { isLiteral, literal } from "../../plan/expression.js";
import { comparatorFor, isNested, isOrderable, traitsOf, variesInSize } from "../../values/type-traits.js";
import type { DataType, Value } from "../../values/types.js";
import { always, type Accumulator, type AggregateFunction, type Definitions, type Shorthand } from "../definition.js";
import { anyTypes, cannotBeOrdered, fixed, orderable, unexpectedType, type Signature } from "../signatures.js";
import { keepingExtremes } from "./extremes.js";
import { folding, GroupValues } from "./fold.js";
import { stateField } from "./sums.js";

// Aggregates that pick one of the group's values.

type Present = NonNullable<Value>;

function extreme(name: string, sign: number): AggregateFunction {
  return {
    signature: orderable(anyTypes(1, 1)),
    nullable: always,
    ignoresDuplicates: true,
    ignoresOrder: always,
    stateFields: ({ type }) => [stateField(name, type)],
    accumulator({ type }) {
      if (!variesInSize(type) && traitsOf(type).storage !== "text") return keepingExtremes(type as FixedType, sign < 0);
      const compare = comparatorFor(type);
      const fold = folding(type, (kept: Present, next: Present) => (sign * compare(next, kept) > 0 ? next : kept));
      const update: Accumulator["update"] = (groups, [input], groupCount) => {
        if (2 * groupCount > groups.length || isNested(type)) return fold.update(groups, [input], groupCount);
        // With few groups, only the best row of each need become a JavaScript value.
        const best = firstInGroups(input, { ascending: sign < 0, nullsFirst: false }, groups, groupCount);
        fold.update(sequence(0, groupCount), takeOrNull([input], best), groupCount);
      };
      return { ...fold, update, merge: update };
    },
  };
}

/** Keeps the value of the row whose rank wins. A row with a null rank never does. */
function picking(type: DataType, rankType: DataType, wins: (rank: Present, kept: Present) => boolean): Accumulator {
  const values = new GroupValues(type);
  const ranks = new GroupValues(rankType);
  const update: Accumulator["update"] = (groups, inputs, groupCount) => {
    const keptValues = values.for(groupCount);
    const keptRanks = ranks.for(groupCount);
    const [readValue, readRank] = inputs.map(valueReader);
    groups.forEach((group, row) => {
      const rank = readRank(row);
      const kept = keptRanks[group];
      if (rank === null || (kept !== null && !wins(rank, kept))) return;
      keptRanks[group] = rank;
      keptValues[group] = readValue(row);
    });
  };
  return {
    update,
    merge: update,
    state: (groupCount) => [values.toVector(groupCount), ranks.toVector(groupCount)],
    result: (groupCount) => values.toVector(groupCount),
    extraBytes: () => values.extraBytes() + ranks.extraBytes(),
  };
}

function extremeBy(sign: number): AggregateFunction {
  return {
    signature: {
      ...anyTypes(2, 2),
      resolve: (inputs) => (isOrderable(inputs[1]) ? { inputs, returns: inputs[0] } : cannotBeOrdered(inputs[1])),
    },
    nullable: always,
    stateFields: ({ args }) => [
      stateField("valueWithExtremumOrdering", args[0].type),
      stateField("extremumOrdering", args[1].type),
    ],
    accumulator({ args: [value, rank] }) {
      const compare = comparatorFor(rank.type);
      return picking(value.type, rank.type, (next, kept) => sign * compare(next, kept) >= 0);
    },
  };
}

/** Takes a value, and a flag that says whether to skip nulls. */
const VALUE_AND_FLAG: Signature = {
  ...anyTypes(1, 2),
  defaults: [literal(false, "boolean")],
  constantArgs: [1],
  resolve: (inputs) =>
    inputs[1] === "boolean" ? { inputs, returns: inputs[0] } : unexpectedType(1, '"BOOLEAN"', inputs[1]),
};

function firstOrLast(name: "first" | "last"): AggregateFunction {
  return {
    signature: VALUE_AND_FLAG,
    nullable: always,
    ignoresDuplicates: true,
    stateFields: ({ type }) => [stateField(name, type), stateField("valueSet", "boolean")],
    accumulator({ type, args: [, ignoreNulls] }) {
      const picker = picking(type, "boolean", () => name === "last");
      const eligible = ({ validity, length }: Vector): Vector => ({
        ...constantVector("boolean", true, length),
        validity: isLiteral(ignoreNulls, true) ? validity : null,
      });
      return {
        ...picker,
        update: (groups, [input], groupCount) => picker.update(groups, [input, eligible(input)], groupCount),
      };
    },
  };
}

function overBooleans(name: string): Shorthand {
  return {
    signature: fixed(["boolean"], "boolean"),
    nullable: always,
    aggregates: true,
    expand: ([test], build) => build.call(name, test),
  };
}

export const pickFunctions: Definitions = {
  min: extreme("min", -1),
  max: extreme("max", 1),
  min_by: extremeBy(-1),
  max_by: extremeBy(1),
  first: firstOrLast("first"),
  last: firstOrLast("last"),
  first_value: firstOrLast("first"),
  last_value: firstOrLast("last"),
  any_value: {
    signature: VALUE_AND_FLAG,
    nullable: always,
    aggregates: true,
    expand: (args, build) => build.call("first", ...args),
  },
  bool_and: overBooleans("min"),
  every: overBooleans("min"),
  bool_or: overBooleans("max"),
  any: overBooleans("max"),
  some: overBooleans("max"),
};
