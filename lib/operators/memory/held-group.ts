import { BATCH_ROWS, type Batch } from "../../columns/vector.js";
import { SparkError } from "../../values/errors.js";
import { formatBytes } from "../../values/format.js";
import type { AnyBatch } from "./borrowed.js";
import { HeldRows, type Selection } from "./held-rows.js";
import type { ColumnTypes } from "./spill-file.js";
import type { Reservation, TaskMemory } from "./task-memory.js";

/**
 * The rows so far of a window's group. They cannot spill, so a group that outgrows the task's budget fails the job.
 * Like any passing batch, a group of up to one batch is not counted.
 *
 * Computing a group takes a second copy of its rows, and arrays of frames and results. The reservation is for half of
 * all that, so the task stays within twice its budget.
 */
export class HeldGroup {
  private readonly rows: HeldRows;
  private readonly reservation: Reservation;

  /** `workingBytesPerRow` is what the frames and the results take. */
  constructor(
    columns: ColumnTypes,
    private readonly workingBytesPerRow: number,
    private readonly memory: TaskMemory,
  ) {
    this.rows = new HeldRows(columns);
    this.reservation = memory.reserve();
  }

  add(batch: AnyBatch, select: Selection): void {
    const { rows, reservation, memory } = this;
    rows.add(batch, select);
    if (rows.rowCount <= BATCH_ROWS) return;
    const bytes = rows.bytes + (this.workingBytesPerRow * rows.rowCount) / 2;
    if (bytes > reservation.bytes + memory.obtainableBytes) throw this.refusal();
    reservation.resize(bytes);
  }

  /** All the rows as one batch, followed by those of `last`. The result is valid only until `release`. */
  concatenated(last?: AnyBatch): Batch {
    return this.rows.concatenated(last);
  }

  /** Frees the rows, and makes way for the next group. */
  release(): void {
    this.rows.release();
    this.reservation.release();
  }

  private refusal(): SparkError {
    return new SparkError(
      "UNABLE_TO_ACQUIRE_MEMORY",
      `A window must hold all the rows of one key at once, and at ${this.rows.rowCount.toLocaleString("en-US")} rows one key has outgrown the executor's ${formatBytes(this.memory.totalBytes)}. ` +
        "Partition the window by a finer key, or select fewer columns before it. For a total of the whole group, use groupBy and join the result back. " +
        "Or raise spark.executor.memory. Spark would spill the group to disk, and compute it in one slow task.",
    );
  }
}
