import { during, Loan } from "../../columns/loan.js";
import type { Accumulator } from "../../functions/definition.js";

/** The accumulators of an aggregate operator, with the memory in which they keep each group's running state. */
export class AggregateStates {
  accumulators: readonly Accumulator[] = [];
  private readonly loan = new Loan();

  constructor(private readonly create: () => Accumulator[]) {
    this.reset();
  }

  /** Frees every group's state, and starts again with new accumulators. */
  reset(): void {
    this.loan.end();
    // An accumulator allocates its state on the loan that was in force when it was created.
    this.accumulators = during(this.loan, this.create);
  }
}
