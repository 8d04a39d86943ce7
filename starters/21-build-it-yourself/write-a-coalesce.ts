// This makes `count` partitions, or as many as there were if that is fewer. It pools the rows and deals them out afresh,
// which takes partitions apart. On a cluster that is a shuffle.
//
// Give the same rows in as many partitions, and keep the rows of each old partition together. Share out the old
// partitions evenly: with eleven for four tasks, no task gets more than three. Use no MiniFrame or engine.
//
// Grade it with: npm run grade -- write-a-coalesce

import { escape, not, op, type ColumnTable } from "arquero";

export function coalesce(partitions: ColumnTable[], count: number): ColumnTable[] {
  const tasks = Math.min(count, partitions.length);
  const numbered = partitions.reduce((all, table) => all.concat(table)).derive({ place: op.row_number() });
  return Array.from({ length: tasks }, (_, task) =>
    numbered.filter(escape((row: { place: number }) => row.place % tasks === task)).select(not("place")),
  );
}
