// A lazy table is a function that computes one partition, given its number. This `cache` keeps nothing, so every
// action computes its partitions again. The grader caches two tables, and runs several actions on each.
//
// Give the same rows. Compute no partition twice, and none that no action asks for. Keep only the rows of the result:
// Arquero's filter merely hides rows, and `totalRows()` counts what a table really holds. Use no MiniFrame or engine.
//
// Grade it with: npm run grade -- write-a-cache

import type { ColumnTable } from "arquero";

type LazyTable = (partition: number) => ColumnTable;

export function cache(compute: LazyTable): LazyTable {
  return (partition) => compute(partition);
}
