import { kept } from "../../columns/keep.js";
import { Loan } from "../../columns/loan.js";
import { batchBytes } from "../../columns/size.js";
import type { Batch } from "../../columns/vector.js";
import { spilled, type ColumnTypes } from "./spill-file.js";
import type { Holding, TaskMemory } from "./task-memory.js";

/** Batches that will be read several times, in memory while there is room and on disk after that. */
export class RowBuffer {
  /** One for each batch, which stays in its place when it moves to disk. */
  private readonly pieces: Iterable<Batch>[] = [];
  private readonly holding: Holding;
  /** For the first batch, which is mostly the only one. A spill cannot end a loan, since its batch may be in use. */
  private readonly loan = new Loan();
  private bytes = 0;

  constructor(columns: ColumnTypes, memory: TaskMemory) {
    this.holding = memory.holding(() => {
      this.pieces.forEach(
        (piece, index) => Array.isArray(piece) && (this.pieces[index] = spilled(piece, columns, memory)),
      );
      this.bytes = 0;
    });
  }

  get batchCount(): number {
    return this.pieces.length;
  }

  add(batch: Batch): void {
    this.pieces.push([kept(batch, this.pieces.length === 0 ? this.loan : undefined)]);
    this.holding.set((this.bytes += batchBytes(batch)));
  }

  *batches(): Iterable<Batch> {
    for (const piece of this.pieces) yield* piece;
  }

  release(): void {
    this.loan.end();
    this.holding.set(0);
  }
}
