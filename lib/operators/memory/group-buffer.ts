import { MOST_TEXT_BEFORE_SPILLING } from "../../columns/capacity.js";
import { during, lentEach, Loan } from "../../columns/loan.js";
import { batchBytes, widestTextBytes } from "../../columns/size.js";
import { inBatches } from "../../columns/take.js";
import type { Batch } from "../../columns/vector.js";
import type { AggregateFields } from "../../plan/physical.js";
import type { Aggregation } from "../aggregation.js";
import { own, view, type BorrowedBatch } from "./borrowed.js";
import type { SortedRuns } from "./sorted-runs.js";
import { spillableOutput } from "./spill-file.js";
import type { Reservation, TaskMemory } from "./task-memory.js";

function* freedAfterReading(rows: Batch, loan: Loan): Iterable<Batch> {
  yield* lentEach(inBatches(rows));
  loan.end();
}

/** The groups of a hash aggregate. Whenever memory runs short, their keys and states become one of the `runs`. */
export class GroupBuffer {
  private readonly reservation: Reservation;
  /** With no keys there is only one group, and spilling it would free nothing for long. */
  private readonly canSpill: boolean;

  constructor(
    private readonly aggregation: Aggregation,
    private readonly plan: AggregateFields,
    private readonly runs: SortedRuns,
    private readonly memory: TaskMemory,
  ) {
    this.canSpill = plan.keys.length > 0;
    this.reservation = memory.reserve(this.canSpill ? () => this.writeRun() : undefined);
  }

  add(batch: BorrowedBatch): void {
    const textBytes = this.aggregation.widestTextBytes + widestTextBytes(view(batch));
    if (this.canSpill && textBytes > MOST_TEXT_BEFORE_SPILLING) this.reservation.spill();
    this.aggregation.add(batch);
    this.reservation.resize(this.aggregation.heldBytes);
  }

  /** Writes the groups that are still in memory as the last run. */
  spillRest(): void {
    this.reservation.release();
    this.writeRun();
  }

  /** Gives one row of output for each group, and empties the buffer. */
  results(): Iterable<BorrowedBatch> {
    this.reservation.release();
    const loan = new Loan();
    const rows = during(loan, () => this.aggregation.flush());
    return spillableOutput(freedAfterReading(rows, loan), batchBytes(rows), this.plan.columns, this.memory);
  }

  private writeRun(): void {
    this.runs.write([own(this.aggregation.flushState())]);
  }
}
