// Round-robin partitioning, for `repartition(n)` with no columns: a map task sends its rows to the partitions in turn.

import { hashRows } from "../../columns/hashes.js";
import { sortedRows } from "../../columns/order.js";
import { takeBatch } from "../../columns/take.js";
import type { Batch, Vector } from "../../columns/vector.js";
import { XorShift } from "../../columns/xorshift.js";

/** The partition after which a map task starts. Spark picks the same one, so the partitions come out the same sizes. */
export const firstPartition = (taskPartition: number, count: number): number =>
  new XorShift(0, taskPartition).nextBelow(count);

/**
 * Spark first sorts rows by their hash, so that a retried task sends each row the same way whatever order it read them
 * in.
 */
export function sortedByHash(batch: Batch): Batch {
  const { length, columns } = batch;
  const hashes: Vector = { type: "int", length, validity: null, values: hashRows(columns, length) };
  return takeBatch(batch, sortedRows([hashes], [], length));
}
