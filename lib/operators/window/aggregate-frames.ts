import { concat } from "../../columns/concat.js";
import type { Spans } from "../../columns/order.js";
import { sequence, take } from "../../columns/take.js";
import { BATCH_ROWS, type Vector } from "../../columns/vector.js";
import type { Accumulator } from "../../functions/definition.js";

/** How many rows of a growing frame are added again for each result, before its state is saved to start from. */
const SAVE_EVERY = 24;

/** Frames that are aggregated together, each as one group: a saved state, if there is one, and then some rows. */
class FrameGroups {
  count = 0;
  readonly rows: number[] = [];
  private readonly groups: number[] = [];
  private readonly saved: Vector[][] = [];
  private readonly resumed: number[] = [];
  private readonly resumedFrom: number[] = [];

  add(start: number, end: number, state?: Vector[]): void {
    if (state) {
      if (this.saved.at(-1) !== state) this.saved.push(state);
      this.resumed.push(this.count);
      this.resumedFrom.push(this.saved.length - 1);
    }
    for (let row = start; row < end; row++) {
      this.rows.push(row);
      this.groups.push(this.count);
    }
    this.count++;
  }

  results(accumulator: Accumulator, args: readonly Vector[]): Vector {
    if (this.saved.length > 0) {
      const from = Int32Array.from(this.resumedFrom);
      const states = this.saved[0].map((_, field) => take(concat(this.saved.map((state) => state[field])), from));
      accumulator.merge(Int32Array.from(this.resumed), states, this.count);
    }
    const rows = Int32Array.from(this.rows);
    accumulator.update(
      Int32Array.from(this.groups),
      args.map((arg) => take(arg, rows)),
      this.count,
    );
    return accumulator.result(this.count);
  }
}

/**
 * Any aggregate function over each row's frame. Rows with the same frame share a result, and a frame that only grows goes on
 * from a saved state. One that slides is added up afresh for each row, as in Spark.
 */
export function aggregateFrames(create: () => Accumulator, args: readonly Vector[], { starts, ends }: Spans): Vector {
  const results: Vector[] = [];
  const resultOfRow = new Int32Array(starts.length);
  let pending = new FrameGroups();
  let growing: { accumulator: Accumulator; end: number; state: Vector[] } | undefined;
  for (let row = 0, count = 0; row < starts.length; row++) {
    const [start, end] = [starts[row], ends[row]];
    const hasSameStart = row > 0 && start === starts[row - 1];
    if (!hasSameStart || end !== ends[row - 1]) {
      if (!hasSameStart) growing = undefined;
      else if (end - (growing?.end ?? start) > SAVE_EVERY) {
        const accumulator = growing?.accumulator ?? create();
        const added = sequence(growing?.end ?? start, end);
        accumulator.update(
          new Int32Array(added.length),
          args.map((arg) => take(arg, added)),
          1,
        );
        growing = { accumulator, end, state: accumulator.state(1) };
      }
      pending.add(growing?.end ?? start, end, growing?.state);
      count++;
    }
    resultOfRow[row] = count - 1;
    if (pending.rows.length < BATCH_ROWS && row < starts.length - 1) continue;
    results.push(pending.results(create(), args));
    pending = new FrameGroups();
  }
  return take(concat(results), resultOfRow);
}
