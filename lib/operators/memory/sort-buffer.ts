import { MOST_TEXT_BEFORE_SPILLING } from "../../columns/capacity.js";
import { Loan } from "../../columns/loan.js";
import { batchBytes, widestTextBytes } from "../../columns/size.js";
import { own, view, type BorrowedBatch } from "./borrowed.js";
import { sortInMemory, type UnsortedBatch } from "./sort-in-memory.js";
import type { SortedRuns } from "./sorted-runs.js";
import { spillableOutput } from "./spill-file.js";
import type { Reservation, TaskMemory } from "./task-memory.js";

/** Sorting takes this much for each row beyond the row itself: its position and its key's rank, twice over. */
const SORTING_BYTES_PER_ROW = 16;

/** The rows that a sort has read and not yet spilled. Whenever memory runs short, they become one of the `runs`. */
export class SortBuffer {
  private readonly batches: UnsortedBatch[] = [];
  private readonly reservation: Reservation;
  private textBytes = 0;

  constructor(
    private readonly runs: SortedRuns,
    private readonly memory: TaskMemory,
  ) {
    this.reservation = memory.reserve(() => {
      this.textBytes = 0;
      runs.write(this.batches.splice(0));
    });
  }

  add(batch: BorrowedBatch): void {
    const rows = view(batch);
    const addedText = widestTextBytes(rows);
    if (this.textBytes + addedText > MOST_TEXT_BEFORE_SPILLING) this.spill();
    const loan = new Loan();
    this.batches.push({ ...own(rows, loan), loan });
    this.textBytes += addedText;
    this.reservation.grow(batchBytes(rows) + SORTING_BYTES_PER_ROW * rows.length);
  }

  /** Writes the rows as a sorted run, and empties the buffer. */
  spill(): void {
    this.reservation.spill();
  }

  /** Gives the rows in order, and empties the buffer. */
  sorted(): Iterable<BorrowedBatch> {
    const { ordering } = this.runs;
    const { bytes } = this.reservation;
    this.reservation.release();
    return spillableOutput(sortInMemory(this.batches.splice(0), ordering), bytes, ordering.columns, this.memory);
  }
}
