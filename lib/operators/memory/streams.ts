// How operators make their output. The arrays that a callback here allocates are freed when the reader asks for the
// next batch, so an operator never frees anything itself.

import { during, lent, lentEach, lentWhile, Loan } from "../../columns/loan.js";
import { inBatches } from "../../columns/take.js";
import type { Batch } from "../../columns/vector.js";
import {
  lend,
  lendEach,
  own,
  view,
  type AnyBatch,
  type BorrowedBatch,
  type BorrowedBatches,
  type OwnedBatch,
} from "./borrowed.js";

/** One batch of output. */
export const produce = (compute: () => Batch): Iterable<BorrowedBatch> => lendEach(lent(compute));

/** Output from a generator, which must keep no array that it made for one batch until the next. */
export const produceEach = (batches: Iterable<Batch>): Iterable<BorrowedBatch> => lendEach(lentEach(batches));

/** Output that is computed in one piece, however large, and passed on in batches of the usual size. */
export function produceInBatches(compute: () => Batch): Iterable<BorrowedBatch> {
  return lendEach(lentWhile(compute, (rows) => lentEach(inBatches(rows))));
}

/**
 * Output that is made from an intermediate result, such as a join's matches. That result is freed after the last batch.
 */
export function produceFrom<Intermediate>(
  prepare: () => Intermediate,
  outputOf: (intermediate: Intermediate) => Iterable<BorrowedBatch>,
): Iterable<BorrowedBatch> {
  return lentWhile(prepare, outputOf);
}

/** For each batch of input, one batch of output from each of the `transforms`. */
export async function* mapBatches(
  batches: BorrowedBatches,
  ...transforms: readonly ((batch: Batch) => Batch)[]
): BorrowedBatches {
  const loan = new Loan();
  try {
    for await (const batch of batches) {
      for (const transform of transforms) {
        yield lend(during(loan, () => transform(view(batch))));
        loan.end();
      }
    }
  } finally {
    loan.end();
  }
}

/**
 * Leaves the arrays of `work` to the garbage collector, for work that makes too many to keep until its output is read.
 */
export const onHeap = <Result>(work: () => Result): Result => during(undefined, work);

/** Reads a stream to its end, and copies every batch onto the heap. */
export async function gather(batches: BorrowedBatches): Promise<OwnedBatch[]> {
  const gathered: OwnedBatch[] = [];
  for await (const batch of batches) gathered.push(own(batch));
  return gathered;
}

export async function* streamOf(batches: Iterable<AnyBatch>): BorrowedBatches {
  yield* lendEach(batches);
}
