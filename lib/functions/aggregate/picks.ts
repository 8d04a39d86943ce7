import { constantVector } from "../../columns/build.js";
import { valueReader, type Vector } from "../../columns/vector.js";
import { isLiteral, literal } from "../../plan/expression.js";
import { comparatorFor } from "../../values/compare.js";
import type { DataType, Value } from "../../values/types.js";
import { always, type Accumulator, type AggregateFunction, type Definitions, type Shorthand } from "../definition.js";
import { anyTypes, fixed, unexpectedType } from "../signatures.js";
import { folding, GroupValues } from "./fold.js";
import { stateField } from "./sums.js";

// Aggregates that pick one of the group's values.

type Present = NonNullable<Value>;

function extreme(name: string, sign: number): AggregateFunction {
  return {
    signature: anyTypes(1, 1),
    nullable: always,
    ignoresDuplicates: true,
    ignoresOrder: always,
    stateFields: ({ type }) => [stateField(name, type)],
    accumulator({ type }) {
      const compare = comparatorFor(type);
      return folding(type, (kept: Present, next: Present) => (sign * compare(next, kept) > 0 ? next : kept));
    },
  };
}

/** Keeps the value of the row whose rank wins. A row with a null rank never does. */
function picking(type: DataType, rankType: DataType, wins: (rank: Present, kept: Present) => boolean): Accumulator {
  const [values, ranks] = [new GroupValues(type), new GroupValues(rankType)];
  const update: Accumulator["update"] = (groups, inputs, groupCount) => {
    const [keptValues, keptRanks] = [values.for(groupCount), ranks.for(groupCount)];
    const [readValue, readRank] = inputs.map(valueReader);
    groups.forEach((group, row) => {
      const [rank, kept] = [readRank(row), keptRanks[group]];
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
    signature: anyTypes(2, 2),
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

function firstOrLast(name: "first" | "last"): AggregateFunction {
  return {
    signature: {
      ...anyTypes(1, 2),
      defaults: [literal(false, "boolean")],
      resolve: (inputs) =>
        inputs[1] === "boolean" ? { inputs, returns: inputs[0] } : unexpectedType(1, '"BOOLEAN"', inputs[1]),
    },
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
  bool_and: overBooleans("min"),
  bool_or: overBooleans("max"),
};
