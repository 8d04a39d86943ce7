import { firstRowsOfKeys } from "../../columns/key-table.js";
import { withoutCodes } from "../../columns/take.js";
import type { Vector } from "../../columns/vector.js";
import { isOrderable } from "../../values/type-traits.js";
import { arrayOf, listElementType, type ArrayType, type DataType } from "../../values/types.js";
import { never, type Accumulator, type AggregateFunction, type Definitions } from "../definition.js";
import { anyTypes } from "../signatures.js";
import {
  elementsOfGroups,
  GroupedRows,
  groupsAsVector,
  listsOfGroups,
  takeRows,
  withoutNulls,
  type RowsOfGroups,
} from "./grouped-rows.js";
import { stateField } from "./sums.js";

// These aggregates keep the values themselves, so unlike a sum they shrink little or nothing before the shuffle.

function listsOf(held: GroupedRows, type: DataType, groupCount: number): Vector {
  const { groups, columns } = held.sorted();
  return listsOfGroups(type, groups, withoutCodes(columns[0]), groupCount);
}

/** An accumulator that hands `add` the values that are not null, whether they come alone or in saved lists. */
function collecting(held: GroupedRows, add: (rows: RowsOfGroups) => void, result: Accumulator["result"]): Accumulator {
  return {
    update: (groups, columns) => add(withoutNulls({ groups, columns })),
    merge: (groups, [lists]) => add(elementsOfGroups(groups, lists)),
    state: (groupCount) => [result(groupCount)],
    result,
    extraBytes: () => held.bytes,
  };
}

function collectingAll(type: DataType): Accumulator {
  const held = new GroupedRows([listElementType(type as ArrayType)]);
  const result = (groupCount: number): Vector => listsOf(held, type, groupCount);
  return collecting(held, (rows) => held.add(rows), result);
}

/** Leaves the first row of each value in each group. */
function withoutRepeats(rows: RowsOfGroups): RowsOfGroups {
  return takeRows(rows, firstRowsOfKeys([groupsAsVector(rows.groups), ...rows.columns], rows.groups.length));
}

function collectingDistinct(type: DataType): Accumulator {
  const held = new GroupedRows([listElementType(type as ArrayType)]);
  let distinctCount = 0;

  function dropRepeats(): void {
    if (held.length > distinctCount) held.replace(() => withoutRepeats(held.all()));
    distinctCount = held.length;
  }

  function add(rows: RowsOfGroups): void {
    const isFirst = held.length === 0;
    held.add(withoutRepeats(rows));
    // Repeats between batches take a pass over all the rows to find, so they wait until the rows have doubled.
    if (isFirst) distinctCount = held.length;
    else if (held.length > 2 * distinctCount) dropRepeats();
  }

  function result(groupCount: number): Vector {
    dropRepeats();
    return listsOf(held, type, groupCount);
  }

  return collecting(held, add, result);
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
