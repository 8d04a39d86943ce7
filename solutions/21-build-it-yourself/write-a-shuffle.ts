// The map task can work out where a row belongs as well as the reduce task can, since both have the same hash.
// So it addresses each row once, and puts it in one block. The reduce task is left with nothing to throw away.

import { escape, not, type ColumnTable } from "arquero";
import { partitionOf } from "shufflebook/miniature";

type Row = Record<string, unknown>;

export function mapTask(partition: ColumnTable, key: string, count: number): ColumnTable[] {
  const addressed = partition.derive({ destination: escape((row: Row) => partitionOf([row[key]], count)) });
  return Array.from({ length: count }, (_, task) =>
    addressed.filter(escape((row: Row) => row.destination === task)).select(not("destination")),
  );
}

export function reduceTask(blocks: ColumnTable[]): ColumnTable {
  return blocks.reduce((all, block) => all.concat(block));
}
