import { presence } from "../../columns/booleans.js";
import { concatBatches } from "../../columns/concat.js";
import { elementPositions, offsetsOf, ownersOf } from "../../columns/elements.js";
import { kept } from "../../columns/keep.js";
import { ASCENDING, type Direction } from "../../columns/kernel-columns.js";
import { briefly } from "../../columns/loan.js";
import { sortedRows } from "../../columns/order.js";
import { trueRows } from "../../columns/select.js";
import { batchBytes } from "../../columns/size.js";
import { structVector } from "../../columns/structs.js";
import { take, takeValues, withoutCodes } from "../../columns/take.js";
import type { Batch, FixedVector, ListVector, StructVector, Vector } from "../../columns/vector.js";
import { listElementType, type ArrayType, type DataType, type StructType } from "../../values/types.js";

/** Some rows, each of which belongs to a group. */
export interface RowsOfGroups {
  readonly groups: Int32Array;
  readonly columns: readonly Vector[];
}

export function groupsAsVector(groups: Int32Array): Vector {
  return { type: "int", length: groups.length, validity: null, values: groups };
}

export function takeRows({ groups, columns }: RowsOfGroups, rows: Int32Array): RowsOfGroups {
  return { groups: takeValues(groups, rows), columns: columns.map((column) => take(column, rows)) };
}

/** The rows whose first column is not null. */
export function withoutNulls(rows: RowsOfGroups): RowsOfGroups {
  return rows.columns[0].validity === null ? rows : takeRows(rows, trueRows(presence(rows.columns[0])));
}

/** A row for each element of the lists, in the group of its list. */
export function elementsOfGroups(groups: Int32Array, lists: Vector): RowsOfGroups {
  const { offsets, positions } = elementPositions(lists as ListVector);
  const elements = take((lists as ListVector).entries.elements, positions);
  return { groups: takeValues(groups, ownersOf(offsets)), columns: [elements] };
}

/** Undoes `elementsOfGroups`, for rows that are in the order of their groups. */
export function listsOfGroups(type: DataType, groups: Int32Array, elements: Vector, groupCount: number): Vector {
  const entries = { offsets: offsetsOf(groups, groupCount), elements };
  return { type, length: groupCount, validity: null, entries, codes: null } as Vector;
}

/** Like `elementsOfGroups`, for lists of structs that are never null. Each field becomes a column. */
export function recordsOfGroups(groups: Int32Array, lists: Vector): RowsOfGroups {
  const records = elementsOfGroups(groups, lists);
  return { groups: records.groups, columns: (records.columns[0] as StructVector).fields };
}

/** Undoes `recordsOfGroups`, for rows that are in the order of their groups. */
export function listsOfRecords(type: DataType, { groups, columns }: RowsOfGroups, groupCount: number): Vector {
  const records = structVector(listElementType(type as ArrayType) as StructType, columns, groups.length);
  return listsOfGroups(type, groups, records, groupCount);
}

/**
 * The state of an aggregate that keeps values themselves. The values of all the groups lie together in columns, as they
 * came, so no value and no group needs an object of its own. One sort then brings each group's values together.
 */
export class GroupedRows {
  length = 0;
  bytes = 0;
  private parts: Batch[] = [];

  constructor(private readonly types: readonly DataType[]) {}

  add(rows: RowsOfGroups): void {
    const { length } = rows.groups;
    // Spark copies each value, so a list of one repeated string must weigh here what it does there.
    const part = kept({ length, columns: [groupsAsVector(rows.groups), ...rows.columns.map(withoutCodes)] });
    this.parts.push(part);
    this.length += length;
    this.bytes += batchBytes(part);
  }

  /** All the rows, in the order in which they came. */
  all(): RowsOfGroups {
    const fields = ["int" as const, ...this.types].map((type) => ({ type }));
    const [numbers, ...columns] = concatBatches(this.parts, fields).columns;
    return { groups: (numbers as FixedVector).values as Int32Array, columns };
  }

  /** All the rows by group, and within a group by the first columns, one for each direction. Ties keep their order. */
  sorted(directions: readonly Direction[] = []): RowsOfGroups {
    const rows = this.all();
    const keys = [groupsAsVector(rows.groups), ...rows.columns.slice(0, directions.length)];
    return takeRows(rows, sortedRows(keys, [ASCENDING, ...directions], this.length));
  }

  /** Holds what `compute` gives in place of the present rows, which it may read. */
  replace(compute: () => RowsOfGroups): void {
    briefly(() => {
      const rows = compute();
      this.parts = [];
      this.length = 0;
      this.bytes = 0;
      this.add(rows);
    });
  }
}
