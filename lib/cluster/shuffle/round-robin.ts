import { hashRows } from "../../columns/hashes.js";
import { sortedRows } from "../../columns/order.js";
import { takeBatch } from "../../columns/take.js";
import type { Batch } from "../../columns/vector.js";
import { XorShift } from "../../columns/xorshift.js";

/** The partition at which a map task starts dealing. It is Spark's, so that partitions come out the same sizes. */
export const firstPartition = (taskPartition: number, count: number): number =>
  new XorShift(0, taskPartition).nextBelow(count);

/** Spark sorts rows by their hash before dealing them, so that a retried task deals the same way whatever order it read in. */
export function inDealingOrder(batch: Batch): Batch {
  const { length, columns } = batch;
  return takeBatch(
    batch,
    sortedRows([{ type: "int", length, validity: null, values: hashRows(columns, length) }], [], length),
  );
}
