// What Spark does to partitions, in Arquero's verbs. A partition is one table, and one call on one table is a task.
import { escape, not, type ColumnTable } from "arquero";
import { partitionOf } from "./hash.js";
import { requireKeys, SCRATCH } from "./tables.js";

export type Row = Record<string, unknown>;

const valuesOf = (row: Row, keys: readonly string[]): unknown[] => keys.map((key) => row[key]);

/** Text that is equal for equal values, such as 1 and 1n, or two `Date`s of one moment. */
function textOf(value: unknown): string {
  if (typeof value === "string") return value;
  return typeof value === "bigint" ? value.toString() : Number(value).toString();
}

/** One table with the rows of all these, in order. */
export function concat([first, ...rest]: readonly ColumnTable[]): ColumnTable {
  return first.concat(rest).reify();
}

/** The first half of a shuffle. Each map task cuts its partition into `count` blocks, one for each destination. */
export function writeBlocks(partitions: ColumnTable[], keys: readonly string[], count: number): ColumnTable[][] {
  requireKeys(partitions, keys);
  const destinationOf = escape((row: Row) => partitionOf(valuesOf(row, keys), count));
  return partitions.map((partition) => {
    const addressed = partition.derive({ [SCRATCH]: destinationOf });
    return Array.from({ length: count }, (_, destination) =>
      addressed.filter(`row => row.${SCRATCH} === ${destination}`).select(not(SCRATCH)),
    );
  });
}

/** The second half of a shuffle. Reduce task `i` fetches block `i` from every map task. */
export function readBlocks(blocksByTask: ColumnTable[][]): ColumnTable[] {
  return blocksByTask[0].map((_, destination) => concat(blocksByTask.map((blocks) => blocks[destination])));
}

/** The inner join of two tables in one task, whose keys have no nulls. The key columns come first, as in Spark. */
function joinTables(left: ColumnTable, right: ColumnTable, keys: readonly string[]): ColumnTable {
  const leftColumns = left.columnNames((name) => !keys.includes(name));
  const rightColumns = right.columnNames((name) => !keys.includes(name));
  const repeated = leftColumns.find((name) => rightColumns.includes(name));
  if (repeated !== undefined) throw new Error(`Both sides of the join have a column "${repeated}". Rename one.`);

  // Arquero can mistake one key of several columns for another, so each key is written out as one exact text.
  const keyText = { [SCRATCH]: escape((row: Row) => JSON.stringify(valuesOf(row, keys).map(textOf))) };
  return left.derive(keyText).join(right.derive(keyText), SCRATCH, [[...keys, ...leftColumns], rightColumns]);
}

/** Joins partition `i` of the left to partition `i` of the right. Both sides must be hashed by the keys already. */
export function joinPairwise(left: ColumnTable[], right: ColumnTable[], keys: readonly string[]): ColumnTable[] {
  requireKeys([...left, ...right], keys);
  return left.map((partition, index) => joinTables(partition, right[index], keys));
}

/** Gathers the small side into one table, and joins each large partition to that copy. No large row moves. */
export function broadcastJoin(large: ColumnTable[], small: ColumnTable[], keys: readonly string[]): ColumnTable[] {
  requireKeys([...large, ...small], keys);
  const copy = concat(small);
  return large.map((partition) => joinTables(partition, copy, keys));
}

/** Gives each task a run of neighbouring partitions. None is split, so there are never more than before. */
export function coalesce(partitions: ColumnTable[], wanted: number): ColumnTable[] {
  const count = Math.min(wanted, partitions.length);
  const startOf = (task: number): number => Math.floor((task * partitions.length) / count);
  return Array.from({ length: count }, (_, task) => concat(partitions.slice(startOf(task), startOf(task + 1))));
}
