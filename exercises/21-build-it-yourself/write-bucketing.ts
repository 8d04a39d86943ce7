// The grader saves the tickets and the vehicles with `save`, one table at a time, and later gives what was saved to
// `join`. Here `save` sorts a table and cuts it into equal pieces. Two tables get cut at different keys, so every join
// has to bring the rows together again.
//
// Give the same joined rows, and move none in the join: partition i of its result comes from table i of each side.
// `save` may move what it likes, but no table that it gives may hold more than twice an even share of `count`.
// Some keys are null. Use Arquero's verbs, and partitionOf from "shufflebook/miniature", but no MiniFrame or engine.
//
// Grade it with: npm run grade -- write-bucketing

import type { ColumnTable } from "arquero";

const gather = (tables: ColumnTable[]): ColumnTable => tables.reduce((all, table) => all.concat(table));

export function save(partitions: ColumnTable[], key: string, count: number): ColumnTable[] {
  const sorted = gather(partitions).orderby(key);
  const size = Math.ceil(sorted.numRows() / count);
  return Array.from({ length: count }, (_, index) => sorted.slice(index * size, (index + 1) * size));
}

export function join(left: ColumnTable[], right: ColumnTable[], key: string): ColumnTable[] {
  return [gather(left).join(gather(right), key)];
}
