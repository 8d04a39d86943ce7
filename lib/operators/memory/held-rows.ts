import { concatBatches } from "../../columns/concat.js";
import { keptVector } from "../../columns/keep.js";
import { briefly, during, Loan } from "../../columns/loan.js";
import { batchBytes } from "../../columns/size.js";
import { hasEntries, type Batch, type EntryVector, type Vector } from "../../columns/vector.js";
import { own, view, type AnyBatch, type OwnedBatch } from "./borrowed.js";
import type { ColumnTypes } from "./spill-file.js";

/** Picks or computes the rows to hold from a batch. The arrays that it makes are freed once those rows are copied. */
export type Selection = (batch: Batch) => Batch;

function childrenOf(vector: Vector): readonly Vector[] {
  if ("fields" in vector) return vector.fields;
  return hasEntries(vector) && "elements" in vector.entries ? [vector.entries.elements] : [];
}

/** Whether `concat` has used a part as it is, or its dictionary, where otherwise it copies. */
function sharesMemory(whole: Vector, part: Vector): boolean {
  if (whole === part || (hasEntries(whole) && whole.entries === (part as EntryVector).entries)) return true;
  return childrenOf(whole).some((child, index) => sharesMemory(child, childrenOf(part)[index]));
}

/** Copies of rows from several batches, in memory. They never spill, and are freed together by `release`. */
export class HeldRows {
  rowCount = 0;
  bytes = 0;
  private batches: OwnedBatch[] = [];
  private loan = new Loan();

  constructor(private readonly columns: ColumnTypes) {}

  add(batch: AnyBatch, select: Selection = view): void {
    const copy = briefly(() => own(select(view(batch)), this.loan));
    this.batches.push(copy);
    this.rowCount += copy.length;
    this.bytes += batchBytes(copy);
  }

  /** All the rows as one batch, followed by those of `last`. The result is valid only until `release`. */
  concatenated(last?: AnyBatch): Batch {
    return concatBatches(last ? [...this.batches, view(last)] : this.batches, this.columns);
  }

  /** Moves all the rows into one batch on `loan`. At no time does that take more than twice their memory. */
  moveTo(loan: Loan): OwnedBatch {
    const whole = during(loan, () => this.concatenated());
    const isShared = (column: Vector, index: number): boolean =>
      this.batches.some(({ columns }) => sharesMemory(column, columns[index]));
    const columns = whole.columns.map((column, index) =>
      isShared(column, index) ? during(loan, () => keptVector(column)) : column,
    );
    this.release();
    return { length: whole.length, columns } as Batch as OwnedBatch;
  }

  /** Holds only what `select` picks from all the rows, and returns that. */
  keepOnly(select: Selection): OwnedBatch {
    const loan = new Loan();
    const selected = briefly(() => own(select(this.concatenated()), loan));
    this.release();
    this.loan = loan;
    this.batches = [selected];
    this.rowCount = selected.length;
    this.bytes = batchBytes(selected);
    return selected;
  }

  /** Frees the rows. The holder is then empty, and can be used again. */
  release(): void {
    this.loan.end();
    this.batches = [];
    this.rowCount = 0;
    this.bytes = 0;
  }
}
