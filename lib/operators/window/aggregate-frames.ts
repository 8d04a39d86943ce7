// Runs any aggregate function over each row's frame, by treating every distinct frame as one group of an ordinary
// aggregate.
//
// Neighbouring rows with the same frame share one result. A frame that only grows, as in a running total, goes on from
// a saved state, so its rows are not all added again. A frame that slides is added up afresh for each row, as in Spark.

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
  /** The row `rows[i]` is added to the group `groups[i]`. */
  readonly rows: number[] = [];
  private readonly groups: number[] = [];
  private readonly saved: Vector[][] = [];
  /** The group `resumed[i]` starts from the state `saved[resumedFrom[i]]`. */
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

/** The saved state of a growing frame, over its rows up to `end`. */
interface SavedFrame {
  readonly accumulator: Accumulator;
  readonly end: number;
  readonly state: Vector[];
}

/** Adds the rows from `start` up to `end` to an accumulator's one group, and saves its state. */
function extended(accumulator: Accumulator, args: readonly Vector[], start: number, end: number): SavedFrame {
  const rows = sequence(start, end);
  const values = args.map((arg) => take(arg, rows));
  accumulator.update(new Int32Array(rows.length), values, 1);
  return { accumulator, end, state: accumulator.state(1) };
}

export function aggregateFrames(create: () => Accumulator, args: readonly Vector[], { starts, ends }: Spans): Vector {
  const results: Vector[] = [];
  const frameOfRow = new Int32Array(starts.length);
  let frameCount = 0;
  let pending = new FrameGroups();
  let saved: SavedFrame | undefined;
  for (let row = 0; row < starts.length; row++) {
    const start = starts[row];
    const end = ends[row];
    const hasSameStart = row > 0 && start === starts[row - 1];
    const isNewFrame = !hasSameStart || end !== ends[row - 1];
    if (isNewFrame) {
      const firstUnsaved = saved?.end ?? start;
      if (!hasSameStart) saved = undefined;
      else if (end - firstUnsaved > SAVE_EVERY)
        saved = extended(saved?.accumulator ?? create(), args, firstUnsaved, end);
      pending.add(saved?.end ?? start, end, saved?.state);
      frameCount++;
    }
    frameOfRow[row] = frameCount - 1;
    if (pending.rows.length >= BATCH_ROWS || row === starts.length - 1) {
      results.push(pending.results(create(), args));
      pending = new FrameGroups();
    }
  }
  return take(concat(results), frameOfRow);
}
