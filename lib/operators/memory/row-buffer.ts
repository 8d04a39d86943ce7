import { briefly, Loan } from "../../columns/loan.js";
import { batchBytes } from "../../columns/size.js";
import { own, view, type AnyBatch, type OwnedBatch } from "./borrowed.js";
import type { Selection } from "./held-rows.js";
import { spillToFile, type ColumnTypes } from "./spill-file.js";
import type { Reservation, TaskMemory } from "./task-memory.js";

/**
 * Batches that will be read several times. They stay in memory while the task's budget allows, and move to disk after
 * that. Spark's is ExternalAppendOnlyUnsafeRowArray.
 */
export class RowBuffer {
  /** One slot for each batch: an array while the batch is in memory, and a spill file once it is on disk. */
  private readonly slots: Iterable<OwnedBatch>[] = [];
  private readonly reservation: Reservation;
  /**
   * Holds the first batch, which is usually the only one. Later batches go on the heap, because a spill cannot end a
   * loan whose batch a reader may still be using.
   */
  private readonly loan = new Loan();

  constructor(columns: ColumnTypes, memory: TaskMemory) {
    this.reservation = memory.reserve(() => {
      for (const [index, slot] of this.slots.entries()) {
        if (Array.isArray(slot)) this.slots[index] = spillToFile(slot, columns, memory);
      }
    });
  }

  get batchCount(): number {
    return this.slots.length;
  }

  add(batch: AnyBatch, select: Selection = view): void {
    briefly(() => {
      const rows = select(view(batch));
      const loan = this.slots.length === 0 ? this.loan : undefined;
      this.slots.push([own(rows, loan)]);
      this.reservation.grow(batchBytes(rows));
    });
  }

  *batches(): Iterable<OwnedBatch> {
    for (const slot of this.slots) yield* slot;
  }

  release(): void {
    this.loan.end();
    this.reservation.release();
  }
}
