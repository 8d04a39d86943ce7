import { concatBatches } from "../../columns/concat.js";
import { kept } from "../../columns/keep.js";
import { briefly, lentEach, lentWhile, type Loan } from "../../columns/loan.js";
import { boundsBefore, sortedRows, type Direction } from "../../columns/order.js";
import { Piles } from "../../columns/piles.js";
import { compactBatch, inBatches, takeBatch } from "../../columns/take.js";
import { BATCH_ROWS, countRows, type Batch } from "../../columns/vector.js";
import type { Projection } from "../evaluate.js";
import type { ColumnTypes } from "./spill-file.js";

export interface Ordering {
  readonly columns: ColumnTypes;
  readonly readKeys: Projection;
  readonly directions: readonly Direction[];
}

export type HeldBatch = Batch & { readonly loan?: Loan };

/** About as many rows as the processor's caches hold, and few enough that most piles make one batch. */
const PILE_ROWS = 0.75 * BATCH_ROWS;
const [FEWEST_PILES, MOST_PILES] = [16, 256];
const SAMPLES_A_PILE = 16;

const evenlySpaced = (length: number, count: number): Int32Array =>
  Int32Array.from({ length: count }, (_, index) => ((index + 0.5) * length) / count);

/** Keys that cut the rows into piles of about the same size. */
function boundsOf(batches: readonly Batch[], piles: number, { columns, readKeys, directions }: Ordering): Batch {
  const share = (piles * SAMPLES_A_PILE) / countRows(batches);
  const picked = batches.map((batch) => takeBatch(batch, evenlySpaced(batch.length, Math.ceil(share * batch.length))));
  const sample = readKeys(concatBatches(picked, columns));
  const order = sortedRows(sample.columns, directions, sample.length);
  return compactBatch(
    takeBatch(
      sample,
      evenlySpaced(sample.length, piles - 1).map((place) => order[place]),
    ),
  );
}

/** Deals the rows into ranges of their keys. Equal keys share a pile. */
function deal(batches: HeldBatch[], piles: Piles, ordering: Ordering): void {
  const { columns, readKeys, directions } = ordering;
  const bounds = briefly(() => kept(boundsOf(batches, piles.count, ordering)));
  while (batches.length > 0) {
    let taken = 0;
    for (let rows = 0; taken < batches.length && rows < PILE_ROWS / 2;) rows += batches[taken++].length;
    const group = batches.splice(0, taken);
    briefly(() => {
      for (const chunk of inBatches(concatBatches(group, columns), 4 * BATCH_ROWS))
        piles.deal(chunk, boundsBefore(readKeys(chunk), bounds, directions));
    });
    for (const batch of group) batch.loan?.end();
  }
}

function* inOrder(pile: Batch, order: Int32Array, rows: number): Iterable<Batch> {
  for (let start = 0; start < pile.length; start += rows) yield takeBatch(pile, order.subarray(start, start + rows));
}

/**
 * The rows in order, at most `rows` at a time. Ties keep their order. It empties `batches`, and ends their loans.
 *
 * Fetching millions of rows in sorted order would wait for memory at each one. So they are first dealt into piles that fit
 * the processor's caches, and each pile is sorted alone.
 */
export function* sortInMemory(batches: HeldBatch[], ordering: Ordering, rows = BATCH_ROWS): Iterable<Batch> {
  const { columns, readKeys, directions } = ordering;
  const sorted = (makePile: () => Batch): Iterable<Batch> =>
    lentWhile(() => {
      const pile = makePile();
      return inOrder(pile, sortedRows(readKeys(pile).columns, directions, pile.length), rows);
    }, lentEach);
  const count = Math.min(MOST_PILES, Math.ceil(countRows(batches) / PILE_ROWS));
  const piles = count < FEWEST_PILES ? undefined : new Piles(count, columns, batches);
  try {
    if (!piles) return yield* sorted(() => concatBatches(batches, columns));
    deal(batches, piles, ordering);
    for (let pile = 0; pile < count; pile++) yield* sorted(() => piles.rowsOf(pile));
  } finally {
    piles?.end();
    for (const batch of batches.splice(0)) batch.loan?.end();
  }
}
