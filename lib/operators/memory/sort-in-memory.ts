// Sorts rows that are all in memory.
//
// A few batches are sorted as one piece: sort the row numbers by key, then fetch the rows in that order. With millions
// of rows, each fetch would miss the processor's caches. So a large input gets a sample sort: a sample of the keys
// gives the bounds of some ranges, one pass partitions the rows by range, and each partition is then small enough to
// sort within the caches.

import { concatBatches } from "../../columns/concat.js";
import { briefly, lentEach, lentWhile, type Loan } from "../../columns/loan.js";
import { boundsBefore, sortedRows, type Direction } from "../../columns/order.js";
import { RowPartitions } from "../../columns/row-partitions.js";
import { compactBatch, inBatches, takeBatch } from "../../columns/take.js";
import { BATCH_ROWS, countRows, type Batch } from "../../columns/vector.js";
import type { Projection } from "../evaluate.js";
import { lendEach, own, type BorrowedBatch, type OwnedBatch } from "./borrowed.js";
import type { ColumnTypes } from "./spill-file.js";

/** The columns of some rows, and how to order those rows. */
export interface Ordering {
  readonly columns: ColumnTypes;
  readonly readKeys: Projection;
  readonly directions: readonly Direction[];
}

/** A batch to be sorted. With a `loan` of its own, it is freed as soon as its rows are partitioned. */
export type UnsortedBatch = OwnedBatch & { readonly loan?: Loan };

/** About as many rows as the processor's caches hold, and few enough that most partitions make one batch. */
const PARTITION_ROWS = 0.75 * BATCH_ROWS;
const FEWEST_PARTITIONS = 16;
const MOST_PARTITIONS = 256;
const SAMPLES_PER_PARTITION = 16;

const evenlySpaced = (length: number, count: number): Int32Array =>
  Int32Array.from({ length: count }, (_, index) => ((index + 0.5) * length) / count);

/** Keys that cut the rows into `count` ranges of about the same size. */
function sampleBounds(batches: readonly Batch[], count: number, { columns, readKeys, directions }: Ordering): Batch {
  const fraction = (count * SAMPLES_PER_PARTITION) / countRows(batches);
  const sampleOf = (batch: Batch): Batch =>
    takeBatch(batch, evenlySpaced(batch.length, Math.ceil(fraction * batch.length)));
  const sample = readKeys(concatBatches(batches.map(sampleOf), columns));
  const order = sortedRows(sample.columns, directions, sample.length);
  const boundRows = evenlySpaced(sample.length, count - 1).map((rank) => order[rank]);
  return compactBatch(takeBatch(sample, boundRows));
}

/** Removes the first batches from the list, until they have at least `rows` rows together. */
function removeFirst(batches: UnsortedBatch[], rows: number): UnsortedBatch[] {
  let count = 0;
  for (let found = 0; count < batches.length && found < rows; count++) found += batches[count].length;
  return batches.splice(0, count);
}

/** Moves the rows out of `batches` into ranges of their keys. Equal keys go to the same partition. */
function partitionByRange(batches: UnsortedBatch[], partitions: RowPartitions, ordering: Ordering): void {
  const { columns, readKeys, directions } = ordering;
  const bounds = briefly(() => own(sampleBounds(batches, partitions.count, ordering)));
  while (batches.length > 0) {
    const group = removeFirst(batches, PARTITION_ROWS / 2);
    briefly(() => {
      for (const chunk of inBatches(concatBatches(group, columns), 4 * BATCH_ROWS))
        partitions.add(chunk, boundsBefore(readKeys(chunk), bounds, directions));
    });
    for (const batch of group) batch.loan?.end();
  }
}

function* inOrder(rows: Batch, order: Int32Array, batchRows: number): Iterable<Batch> {
  for (let start = 0; start < rows.length; start += batchRows)
    yield takeBatch(rows, order.subarray(start, start + batchRows));
}

/** The rows in order, at most `batchRows` at a time. Ties keep their order. This empties `batches`, and frees them. */
export function* sortInMemory(
  batches: UnsortedBatch[],
  ordering: Ordering,
  batchRows = BATCH_ROWS,
): Iterable<BorrowedBatch> {
  const { columns, readKeys, directions } = ordering;
  function sortedPiece(readRows: () => Batch): Iterable<BorrowedBatch> {
    const sort = (): Iterable<Batch> => {
      const rows = readRows();
      const order = sortedRows(readKeys(rows).columns, directions, rows.length);
      return inOrder(rows, order, batchRows);
    };
    return lendEach(lentWhile(sort, lentEach));
  }

  const count = Math.min(MOST_PARTITIONS, Math.ceil(countRows(batches) / PARTITION_ROWS));
  const partitions = count < FEWEST_PARTITIONS ? undefined : new RowPartitions(count, columns, batches);
  try {
    if (!partitions) return yield* sortedPiece(() => concatBatches(batches, columns));
    partitionByRange(batches, partitions, ordering);
    for (let index = 0; index < count; index++) yield* sortedPiece(() => partitions.rowsOf(index));
  } finally {
    partitions?.end();
    for (const batch of batches.splice(0)) batch.loan?.end();
  }
}
