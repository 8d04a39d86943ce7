import { ascending, type SortOrder } from "../../plan/expression.js";
import type { Partitioning } from "../../plan/partitioning.js";
import type { FileScan } from "../../plan/physical.js";
import { bucketOf } from "../../sources/splits.js";

// A bucketed table is a shuffle saved on disk: bucket `i` holds the rows that partition `i` of that shuffle would.

export function bucketPartitionings({ table, buckets, output }: FileScan): Partitioning[] {
  const bucketing = table.source.table?.bucketing;
  if (!bucketing || !buckets?.isUsed) return [];
  const keys = bucketing.columns.flatMap((name) => output.find((column) => column.name === name) ?? []);
  return [{ kind: "hash", keys, count: buckets.coalescedTo ?? bucketing.count }];
}

/** Two sorted files read in turn are not sorted, so the order holds only with one file for each bucket. */
export function bucketOrder({ table, buckets, output }: FileScan): SortOrder[] {
  if (!buckets?.isUsed || !buckets.isSorted || buckets.coalescedTo) return [];
  if (new Set(table.files.map(({ path }) => bucketOf(path))).size < table.files.length) return [];
  const orders: SortOrder[] = [];
  for (const name of table.source.table?.bucketing?.sortedBy ?? []) {
    const key = output.find((column) => column.name === name);
    // A later key orders only the rows that tie on this one, so it says nothing if this one is not read.
    if (!key) break;
    orders.push(ascending(key));
  }
  return orders;
}
