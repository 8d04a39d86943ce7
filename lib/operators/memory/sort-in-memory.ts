import { decodeBlock, encodePartitions } from "../../columns/block.js";
import { concatBatches } from "../../columns/concat.js";
import { boundsBefore, sortedRows, type Direction } from "../../columns/order.js";
import { compactBatch, inBatches, takeBatch } from "../../columns/take.js";
import { BATCH_ROWS, countRows, type Batch } from "../../columns/vector.js";
import type { Projection } from "../evaluate.js";
import type { ColumnTypes } from "./spill-file.js";

export interface Ordering {
  readonly columns: ColumnTypes;
  readonly readKeys: Projection;
  readonly directions: readonly Direction[];
}

/** About as many rows as the processor's caches hold. */
const PILE_ROWS = BATCH_ROWS;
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

/** The rows in ranges of their keys, lowest first. Equal keys share a pile, and keep their order. */
function* pilesOf(batches: Batch[], ordering: Ordering): Iterable<Batch[]> {
  const { columns, readKeys, directions } = ordering;
  const count = Math.min(MOST_PILES, Math.ceil(countRows(batches) / PILE_ROWS));
  if (count < FEWEST_PILES) return yield batches.splice(0);
  const bounds = boundsOf(batches, count, ordering);
  const piles = Array.from({ length: count }, (): Uint8Array[] => []);
  while (batches.length > 0) {
    let taken = 0;
    for (let rows = 0; taken < batches.length && rows < 2 * PILE_ROWS;) rows += batches[taken++].length;
    for (const chunk of inBatches(concatBatches(batches.splice(0, taken), columns), 4 * PILE_ROWS)) {
      for (const { partition, block } of encodePartitions(
        chunk,
        boundsBefore(readKeys(chunk), bounds, directions),
        count,
      ))
        piles[partition].push(block);
    }
  }
  for (const blocks of piles) yield blocks.splice(0).map((block) => decodeBlock(block, columns));
}

/**
 * The rows in order, at most `rows` at a time. Ties keep their order. It empties `batches` as it goes.
 *
 * Fetching millions of rows in sorted order would wait for memory at each one. So they are first dealt into piles that fit
 * the processor's caches, and each pile is sorted alone.
 */
export function* sortInMemory(batches: Batch[], ordering: Ordering, rows = BATCH_ROWS): Iterable<Batch> {
  for (const pile of pilesOf(batches, ordering)) {
    const batch = concatBatches(pile.splice(0), ordering.columns);
    const order = sortedRows(ordering.readKeys(batch).columns, ordering.directions, batch.length);
    for (let start = 0; start < batch.length; start += rows)
      yield takeBatch(batch, order.subarray(start, start + rows));
  }
}
