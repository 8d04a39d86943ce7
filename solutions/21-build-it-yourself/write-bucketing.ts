// A row's bucket depends on its key and the count, and on nothing else in its table. So two tables that were saved
// apart agree on where each key is, and the join can pair bucket i with bucket i.

import { escape, not, type ColumnTable } from "arquero";
import { partitionOf } from "shufflebook/miniature";

type Row = Record<string, unknown>;

export function save(partitions: ColumnTable[], key: string, count: number): ColumnTable[] {
  const rows = partitions.reduce((all, table) => all.concat(table));
  const addressed = rows.derive({ bucket: escape((row: Row) => partitionOf([row[key]], count)) });
  return Array.from({ length: count }, (_, bucket) =>
    addressed.filter(escape((row: Row) => row.bucket === bucket)).select(not("bucket")),
  );
}

export function join(left: ColumnTable[], right: ColumnTable[], key: string): ColumnTable[] {
  return left.map((bucket, index) => bucket.join(right[index], key));
}
