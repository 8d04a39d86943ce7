import { buildVector, constantVector } from "../../columns/build.js";
import { ASCENDING } from "../../columns/kernel-columns.js";
import { runsOfEqual } from "../../columns/order.js";
import { rowsWhere } from "../../columns/take.js";
import { BATCH_ROWS, presentReader, valueReader, type Vector } from "../../columns/vector.js";
import { isLiteral, type AggregateCall } from "../../plan/expression.js";
import { SparkError } from "../../values/errors.js";
import type { Value } from "../../values/types.js";
import type { Accumulator } from "../definition.js";
import {
  GroupedRows,
  groupsAsVector,
  listsOfRecords,
  recordsOfGroups,
  takeRows,
  withoutNulls,
  type RowsOfGroups,
} from "./grouped-rows.js";
import { asDoubles } from "./totals.js";
import { valueCountsType } from "./value-counts.js";

// The state of an exact percentile: each group's distinct values in order, and how often each occurs. It grows with the
// number of distinct values, and one task ends up with the whole of a group's.

/** Gives the result of a group that has `total` values. `valueAt` counts them in ascending order, from 0. */
export type FromSorted = (total: number, valueAt: (position: number) => Value) => Value;

/** The rows that count at least once, as their values and their counts. */
function weighted(rows: RowsOfGroups): RowsOfGroups {
  const [values, frequencies] = rows.columns;
  const read = valueReader(frequencies);
  const counts = buildVector("double", values.length, (row) => {
    const frequency = Number(read(row));
    if (frequency >= 0) return frequency;
    throw new SparkError(
      "NEGATIVE_VALUES_IN_FREQUENCY_EXPRESSION",
      `The frequency of percentile() says how many times a row counts, so it cannot be ${frequency}.`,
    );
  });
  const counting = rowsWhere(values.length, (row) => Number(read(row)) > 0);
  return takeRows({ groups: rows.groups, columns: [values, counts] }, counting);
}

/** Leaves one row for each value of each group, with the sum of its counts. The rows are in order. */
function withRepeatsAdded({ groups, columns: [values, counts] }: RowsOfGroups): RowsOfGroups {
  const { length } = groups;
  const { ends } = runsOfEqual([groupsAsVector(groups), values], length);
  const given = asDoubles(counts);
  const firstRows = new Int32Array(length);
  const sums = new Float64Array(length);
  let runs = 0;
  for (let start = 0; start < length; start = ends[start]) {
    for (let row = start; row < ends[start]; row++) sums[runs] += given[row];
    firstRows[runs] = start;
    runs++;
  }
  const distinct = takeRows({ groups, columns: [values] }, firstRows.subarray(0, runs));
  const totals: Vector = { type: "double", length: runs, validity: null, values: sums.subarray(0, runs) };
  return { groups: distinct.groups, columns: [distinct.columns[0], totals] };
}

function resultsOf(sorted: RowsOfGroups, finish: FromSorted): (group: number) => Value {
  const { groups, columns } = sorted;
  const read = presentReader(columns[0]);
  const counts = asDoubles(columns[1]);
  let end = 0;
  return (group) => {
    const start = end;
    let total = 0;
    for (; end < groups.length && groups[end] === group; end++) total += counts[end];
    if (end === start) return null;
    return finish(total, (position) => {
      let row = start;
      for (let seen = counts[row]; seen <= position && row < end - 1; seen += counts[row]) row++;
      return read(row);
    });
  };
}

export function countingInOrder({ type, args: [input, , frequency] }: AggregateCall, finish: FromSorted): Accumulator {
  const savedType = valueCountsType(input.type);
  const held = new GroupedRows([input.type, "double"]);
  let distinctCount = 0;
  const counted = (): RowsOfGroups => withRepeatsAdded(held.sorted([ASCENDING]));

  function add(rows: RowsOfGroups): void {
    held.add(rows);
    // Adding up the repeats takes a sort, so it waits until the rows have grown several times over.
    if (held.length < Math.max(BATCH_ROWS, 8 * distinctCount)) return;
    held.replace(counted);
    distinctCount = held.length;
  }

  return {
    update(groups, [values, , frequencies]) {
      const isUnweighted = isLiteral(frequency, 1);
      const weights = isUnweighted ? constantVector("double", 1, groups.length) : frequencies;
      const rows = withoutNulls({ groups, columns: [values, weights] });
      add(isUnweighted ? rows : weighted(rows));
    },
    merge(groups, [saved]) {
      add(recordsOfGroups(groups, saved));
    },
    state: (groupCount) => [listsOfRecords(savedType, counted(), groupCount)],
    result(groupCount) {
      // The groups are asked for in order, which resultsOf relies on.
      const resultOf = resultsOf(held.sorted([ASCENDING]), finish);
      const results = Array.from({ length: groupCount }, (_, group) => resultOf(group));
      return buildVector(type, groupCount, (group) => results[group]);
    },
    extraBytes: () => held.bytes,
  };
}
