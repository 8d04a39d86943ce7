import { buildVector } from "../../columns/build.js";
import { withoutCodes } from "../../columns/take.js";
import { valueReader, type Vector } from "../../columns/vector.js";
import { arrayOf, listElementType, type ArrayType, type DataType, type Value } from "../../values/types.js";
import { never, type Accumulator, type AggregateFunction, type Definitions } from "../definition.js";
import { anyTypes } from "../signatures.js";
import { heapBytes } from "./fold.js";
import { elementsOfGroups, GroupedRows, listsOfGroups, withoutNulls } from "./grouped-rows.js";
import { stateField } from "./sums.js";
import { identityOf } from "../../values/compare.js";
import { isOrderable } from "../../values/type-traits.js";

// These aggregates keep the values themselves, so unlike a sum they shrink little or nothing before the shuffle.

function collectingAll(type: DataType): Accumulator {
  const held = new GroupedRows([listElementType(type as ArrayType)]);
  function result(groupCount: number): Vector {
    const { groups, columns } = held.sorted(0);
    return listsOfGroups(type, groups, withoutCodes(columns[0]), groupCount);
  }
  return {
    update: (groups, columns) => held.add(withoutNulls({ groups, columns })),
    merge: (groups, [lists]) => held.add(elementsOfGroups(groups, lists)),
    state: (groupCount) => [result(groupCount)],
    result,
    extraBytes: () => held.bytes,
  };
}

function collectingDistinct(type: DataType): Accumulator {
  const lists: Value[][] = [];
  const seen: Set<Value>[] = [];
  let bytes = 0;
  function add(group: number, value: Value): void {
    if (value === null) return;
    const identity = identityOf(value);
    seen[group] ??= new Set();
    if (seen[group].has(identity)) return;
    seen[group].add(identity);
    lists[group].push(value);
    bytes += 8 + heapBytes(value);
  }
  const feeding =
    (feed: (group: number, value: Value) => void): Accumulator["update"] =>
    (groups, [input], groupCount) => {
      while (lists.length < groupCount) lists.push([]);
      const read = valueReader(input);
      groups.forEach((group, row) => feed(group, read(row)));
    };
  const result = (groupCount: number): Vector => buildVector(type, groupCount, (group) => lists[group] ?? []);
  return {
    update: feeding(add),
    merge: feeding((group, list) => (list as Value[]).forEach((value) => add(group, value))),
    state: (groupCount) => [result(groupCount)],
    result,
    extraBytes: () => bytes,
  };
}

function collection(dropsRepeats: boolean): AggregateFunction {
  return {
    signature: {
      ...anyTypes(1, 1),
      resolve: (inputs) =>
        dropsRepeats && !isOrderable(inputs[0])
          ? { condition: "UNSUPPORTED_INPUT_TYPE", problem: "maps cannot be compared, so a set cannot hold them" }
          : { inputs, returns: arrayOf(inputs[0]) },
    },
    nullable: never,
    holdsObjects: true,
    ...(dropsRepeats && { ignoresDuplicates: true }),
    stateFields: ({ type }) => [stateField("buf", type)],
    accumulator: ({ type }) => (dropsRepeats ? collectingDistinct(type) : collectingAll(type)),
  };
}

export const collectionFunctions: Definitions = {
  collect_list: collection(false),
  array_agg: collection(false),
  collect_set: collection(true),
};
