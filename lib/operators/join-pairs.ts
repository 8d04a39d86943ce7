// Lists the pairs of rows that a join may give. The loops are kernels, and this file only passes arrays to them.

import { addressOf, kernels, resultAt, scratchBytes, viewOf, withKernels, type Address } from "../columns/kernels.js";
import type { Spans } from "../columns/order.js";
import { takeValues } from "../columns/take.js";
import { BATCH_ROWS } from "../columns/vector.js";

/**
 * The build rows that each row of a streamed batch may match. Finding these is all that the join strategies do
 * differently.
 *
 * The candidates of row `i` are `rows[starts[i]..ends[i]]`. Without `rows`, they are the build rows from `starts[i]` up
 * to `ends[i]`. Where no row can have two candidates, `only[i]` is row `i`'s one candidate, or `NO_ROW`.
 */
export type Candidates = (Spans & { readonly rows?: Int32Array }) | { readonly only: Int32Array };

/** The matches of the streamed rows from `first` up to `last`: row `own[i]` goes with the build row `partners[i]`. */
export interface Pairs {
  readonly own: Int32Array;
  readonly partners: Int32Array;
  readonly first: number;
  readonly last: number;
}

/** Up to `most` pairs, which a kernel writes and counts. */
function pairsWritten(
  most: number,
  first: number,
  last: number,
  write: (own: Address, partners: Address) => number,
): Pairs {
  return withKernels(() => {
    const own = scratchBytes(4 * most);
    const partners = scratchBytes(4 * most);
    const count = write(own, partners);
    return { own: resultAt(Int32Array, own, count), partners: resultAt(Int32Array, partners, count), first, last };
  });
}

/** About a batch of the pairs of the rows from `first` on, with at most `most` for each row. */
export function pairsFrom(candidates: Candidates, first: number, most: number): Pairs {
  if ("only" in candidates) {
    const { length } = candidates.only;
    return pairsWritten(length, 0, length, (own, partners) =>
      kernels.pairUp(addressOf(candidates.only), length, own, partners),
    );
  }
  return withKernels(() => {
    const starts = addressOf(candidates.starts);
    const ends = addressOf(candidates.ends);
    // The kernel writes here the row at which it stopped counting.
    const stop = scratchBytes(4);
    const count = kernels.countMatches(starts, ends, first, candidates.starts.length, most, BATCH_ROWS, stop);
    const [last] = viewOf(Int32Array, stop, 1);
    const pairs = pairsWritten(count, first, last, (own, places) => {
      kernels.expandMatches(starts, ends, first, last, most, own, places);
      return count;
    });
    return candidates.rows ? { ...pairs, partners: takeValues(candidates.rows, pairs.partners) } : pairs;
  });
}

/** Keeps at most `most` pairs for each row. With `addsUnmatched`, a row that had none is paired with `NO_ROW`. */
export function completePairs({ own, partners, first, last }: Pairs, most: number, addsUnmatched: boolean): Pairs {
  return pairsWritten(own.length + last - first, first, last, (rows, others) =>
    kernels.completeMatches(
      addressOf(own),
      addressOf(partners),
      own.length,
      first,
      last,
      most,
      Number(addsUnmatched),
      rows,
      others,
    ),
  );
}
