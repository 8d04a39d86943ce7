import { concatBatches } from "../../columns/concat.js";
import { briefly, Loan } from "../../columns/loan.js";
import type { Batch } from "../../columns/vector.js";
import { own, view, type AnyBatch, type OwnedBatch } from "./borrowed.js";
import type { ColumnTypes } from "./spill-file.js";

/** Picks or computes the rows to hold from a batch. The arrays that it makes are freed once those rows are copied. */
export type Selection = (batch: Batch) => Batch;

/** Copies of rows from several batches, in memory. They never spill, and are freed together by `release`. */
export class HeldRows {
  rowCount = 0;
  private batches: OwnedBatch[] = [];
  private loan = new Loan();

  constructor(private readonly columns: ColumnTypes) {}

  add(batch: AnyBatch, select: Selection = view): void {
    const copy = briefly(() => own(select(view(batch)), this.loan));
    this.batches.push(copy);
    this.rowCount += copy.length;
  }

  /** All the rows as one batch, followed by those of `last`. The result is valid only until `release`. */
  concatenated(last?: AnyBatch): Batch {
    return concatBatches(last ? [...this.batches, view(last)] : this.batches, this.columns);
  }

  /** Holds only what `select` picks from all the rows, and returns that. */
  keepOnly(select: Selection): OwnedBatch {
    const loan = new Loan();
    const selected = briefly(() => own(select(this.concatenated()), loan));
    this.release();
    this.loan = loan;
    this.batches = [selected];
    this.rowCount = selected.length;
    return selected;
  }

  /** Frees the rows. The holder is then empty, and can be used again. */
  release(): void {
    this.loan.end();
    this.batches = [];
    this.rowCount = 0;
  }
}
