import { constantVector } from "../../columns/build.js";
import type { Batch, ListVector, StructVector, Vector } from "../../columns/vector.js";
import { structOf, type DataType, type StructType } from "../../values/types.js";
import type { Reading } from "./readings.js";

// Each leaf of a nested column is read alone, into a branch: the column as it would be if it had no other leaf. The
// branches all agree on which structs are null and on how long the lists are, so joining them moves no values.
//
//   column     [{a: 1, b: "x"}, {a: 2, b: "y"}]
//   branches   [{1}, {2}]   and   [{"x"}, {"y"}]

export const branchStruct = (type: DataType): StructType => structOf([{ name: "", type, nullable: true }]);

/** `branches` has a column for each leaf of the readings, in their order. */
export function joinColumns(readings: readonly Reading[], { length, columns }: Batch): Batch {
  const branches = [...columns];
  return {
    length,
    columns: readings.map((each) => joinBranches(each, branches.splice(0, each.leaves.length), length)),
  };
}

function joinedElements(element: Reading, lists: readonly ListVector[]): Vector {
  const branches = lists.map(({ entries }) => entries.elements);
  const { length } = branches[0];
  if (branches.some((branch) => branch.length !== length)) throw new Error("the fields of a list differ in length");
  return joinBranches(element, branches, length);
}

/** `branches` has `length` rows of each of the reading's leaves. */
function joinBranches(reading: Reading, branches: readonly Vector[], length: number): Vector {
  const { type } = reading;
  switch (reading.kind) {
    case "absent":
      return constantVector(type, null, length);
    case "leaf":
      return branches[0];
    case "struct": {
      const columns = (branches as StructVector[]).map(({ fields }) => fields[0]);
      return { ...branches[0], type, fields: joinColumns(reading.fields, { length, columns }).columns } as Vector;
    }
    case "list": {
      const lists = branches as ListVector[];
      const entries = { offsets: lists[0].entries.offsets, elements: joinedElements(reading.element, lists) };
      return { ...lists[0], type, entries } as Vector;
    }
  }
}
