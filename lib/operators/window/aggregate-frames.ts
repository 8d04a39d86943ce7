// Runs any aggregate function over each row's frame, by treating every distinct frame as one group of an ordinary
// aggregate.
//
// Neighbouring rows with the same frame share one result. A frame that only grows, as in a running total, goes on from
// a saved state, so its rows are not all added again. A frame that slides is added up afresh for each row, as in Spark.
// A state that grows with its rows, as a percentile's does, is too large to copy for each frame. It is read in place.

import { concat } from "../../columns/concat.js";
import { ownersOf, positionsOf } from "../../columns/elements.js";
import type { Spans } from "../../columns/order.js";
import { sequence, take } from "../../columns/take.js";
import { BATCH_ROWS, type Vector } from "../../columns/vector.js";
import type { Accumulator } from "../../functions/definition.js";
import { taskIfAny } from "../task-scope.js";

/** How many rows of a growing frame are added again for each result, before its state is saved to start from. */
export const SAVE_EVERY = 24;

export function countAdded(rows: number): void {
  const counters = taskIfAny()?.counters;
  if (counters) counters.frameRows += rows;
}

/** Frames that are aggregated together, each as one group: a saved state, if there is one, and then some rows. */
class FrameGroups {
  count = 0;
  rowCount = 0;
  /** The group `i` gets `offsets[i + 1] - offsets[i]` rows, from `starts[i]` on. */
  private readonly starts: number[] = [];
  private readonly offsets = [0];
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
    this.rowCount += Math.max(0, end - start);
    this.starts.push(start);
    this.offsets.push(this.rowCount);
    this.count++;
  }

  results(accumulator: Accumulator, args: readonly Vector[]): Vector {
    if (this.saved.length > 0) {
      const from = Int32Array.from(this.resumedFrom);
      const states = this.saved[0].map((_, field) => take(concat(this.saved.map((state) => state[field])), from));
      accumulator.merge(Int32Array.from(this.resumed), states, this.count);
    }
    countAdded(this.rowCount);
    const offsets = new Int32Array(this.offsets);
    const rows = positionsOf(offsets, new Int32Array(this.starts));
    accumulator.update(
      ownersOf(offsets),
      args.map((arg) => take(arg, rows)),
      this.count,
    );
    return accumulator.result(this.count);
  }
}

/** A growing frame's accumulator, over its rows up to `end`. */
interface GrownFrame {
  readonly accumulator: Accumulator;
  readonly end: number;
}

/** Adds the rows from `frame.end` up to `end` to the accumulator's one group. */
function extended(frame: GrownFrame, args: readonly Vector[], end: number): GrownFrame {
  const rows = sequence(frame.end, end);
  countAdded(rows.length);
  const values = args.map((arg) => take(arg, rows));
  frame.accumulator.update(new Int32Array(rows.length), values, 1);
  return { accumulator: frame.accumulator, end };
}

export function aggregateFrames(
  create: () => Accumulator,
  args: readonly Vector[],
  { starts, ends }: Spans,
  stateGrows: boolean,
): Vector {
  const results: Vector[] = [];
  const frameOfRow = new Int32Array(starts.length);
  let frameCount = 0;
  let pending = new FrameGroups();
  let grown: GrownFrame | undefined;
  let savedState: Vector[] | undefined;

  function finishPending(): void {
    if (pending.count === 0) return;
    results.push(pending.results(create(), args));
    pending = new FrameGroups();
  }

  function addFrame(start: number, end: number, hasSameStart: boolean): void {
    if (!hasSameStart) {
      grown = undefined;
      savedState = undefined;
    } else if (end - (grown?.end ?? start) > SAVE_EVERY || (grown && stateGrows)) {
      grown = extended(grown ?? { accumulator: create(), end: start }, args, end);
      if (stateGrows) {
        finishPending();
        results.push(grown.accumulator.result(1));
        return;
      }
      savedState = grown.accumulator.state(1);
    }
    pending.add(grown?.end ?? start, end, savedState);
    if (pending.rowCount >= BATCH_ROWS) finishPending();
  }

  for (let row = 0; row < starts.length; row++) {
    const hasSameStart = row > 0 && starts[row] === starts[row - 1];
    if (!hasSameStart || ends[row] !== ends[row - 1]) {
      addFrame(starts[row], ends[row], hasSameStart);
      frameCount++;
    }
    frameOfRow[row] = frameCount - 1;
  }
  finishPending();
  return take(concat(results), frameOfRow);
}
