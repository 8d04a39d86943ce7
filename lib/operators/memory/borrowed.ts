// Who may hold on to a batch, and for how long.
//
// Allocating a fresh array for every passing batch would cost as much as the work done on it. So an operator lends its
// output: the memory is reused as soon as the reader asks for the next batch (columns/loan.ts). Spark's operators reuse
// rows in the same way. A batch read after that gives wrong values and no error, so three types keep the cases apart:
//
//   BorrowedBatch   What operators pass to each other. It is not a `Batch`, so it fits no place that stores one.
//   Batch           Columns to compute with during one step. The functions of columns/ take and give these.
//   OwnedBatch      A copy that later batches cannot overwrite. Build sides, sorted runs and the cache need these.
//
// The types exist only for the compiler. At run time all three are the same object, and `view` and `lend` cost nothing.

import { encodeBlock } from "../../columns/block.js";
import { forCaching, kept } from "../../columns/keep.js";
import { briefly, type Loan } from "../../columns/loan.js";
import { sliceBatch } from "../../columns/take.js";
import type { Batch } from "../../columns/vector.js";

declare const borrowed: unique symbol;
declare const owned: unique symbol;

/** Rows that are valid only until the next batch is asked for. */
export interface BorrowedBatch {
  readonly length: number;
  readonly [borrowed]: true;
}

/** Rows that are valid until their holder releases them, or for ever if the garbage collector manages them. */
export type OwnedBatch = Batch & { readonly [owned]: true };

/** What a function takes if it copies the rows, or has finished with them when it returns. */
export type AnyBatch = Batch | BorrowedBatch;

/** One partition, a batch at a time. Each operator pulls from the one below, so narrow steps never hold it whole. */
export type BorrowedBatches = AsyncIterable<BorrowedBatch>;

/** The columns of a batch, for use until the next batch is asked for. To keep rows longer, add them to a holder. */
export const view = (batch: AnyBatch): Batch => batch as Batch;

/** Hands a batch to the next operator, which may not keep it. */
export const lend = (batch: AnyBatch): BorrowedBatch => batch as BorrowedBatch;

/** `lend` for each batch. */
export const lendEach = (batches: Iterable<AnyBatch>): Iterable<BorrowedBatch> => batches as Iterable<BorrowedBatch>;

/** Copies the rows into a holder's `loan`, or else onto the heap. Arrays that are on the heap already are shared. */
export const own = (batch: AnyBatch, loan?: Loan): OwnedBatch => kept(view(batch), loan) as OwnedBatch;

/** A copy on the heap, with an RDD's values serialized so that no task can change them. */
export const ownForCache = (batch: AnyBatch): OwnedBatch => forCaching(view(batch)) as OwnedBatch;

/** A run of rows, with no copy. A slice lasts as long as the batch it was cut from, so it has the same type. */
export function sliceRows(batch: BorrowedBatch, start: number, end: number): BorrowedBatch;
export function sliceRows(batch: OwnedBatch, start: number, end: number): OwnedBatch;
export function sliceRows(batch: AnyBatch, start: number, end: number): AnyBatch {
  return sliceBatch(view(batch), start, end);
}

/**
 * Calls `use` with the batch's columns, and frees every array that it makes. So `use` may return a number, but no rows.
 */
export function withColumns(batch: AnyBatch, use: (rows: Batch) => number): number;
export function withColumns(batch: AnyBatch, use: (rows: Batch) => undefined): undefined;
export function withColumns(batch: AnyBatch, use: (rows: Batch) => number | undefined): number | undefined {
  return briefly(() => use(view(batch)));
}

/** The rows serialized as one block on the heap. */
export const toBlock = (batch: AnyBatch): Uint8Array => briefly(() => encodeBlock(view(batch)));
