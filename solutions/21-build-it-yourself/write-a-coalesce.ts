// The work is on the array of partitions, and never on their rows. Rounding down where each task's run starts gives
// runs that differ by one partition at most, and leaves none out. Spark cuts the partitions of files the same way.

import type { ColumnTable } from "arquero";

export function coalesce(partitions: ColumnTable[], count: number): ColumnTable[] {
  const tasks = Math.min(count, partitions.length);
  const startOf = (task: number): number => Math.floor((task * partitions.length) / tasks);
  return Array.from({ length: tasks }, (_, task) =>
    partitions.slice(startOf(task), startOf(task + 1)).reduce((all, table) => all.concat(table)),
  );
}
