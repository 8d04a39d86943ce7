// Window, which Spark calls WindowExec. Its input is partitioned by the window's keys, and sorted by those keys and
// then by the window's order. So the rows of each group arrive together and in order. The operator collects whole
// groups (groups.ts), finds each row's frame (frames.ts), and adds one column for each function.
//
// A whole group is in memory at once and cannot spill, so one that outgrows the budget fails the job. With no
// `partitionBy`, the group is every row of the query. A window that only ranks holds no group (ranks.ts).

import type { Spans } from "../../columns/order.js";
import { rowsWhere, takeBatch } from "../../columns/take.js";
import type { Batch, FixedVector, Vector } from "../../columns/vector.js";
import type { Accumulator, WindowRows } from "../../functions/definition.js";
import { aggregateOf, windowFunctionNamed } from "../../functions/registry.js";
import { keysOf, unaliased, type AggregateCall, type WindowCall } from "../../plan/expression.js";
import type { Physical } from "../../plan/physical.js";
import { ROWS_SO_FAR } from "../../plan/window-frame.js";
import { sumOf } from "../../values/sum.js";
import type { BorrowedBatches } from "../memory/borrowed.js";
import { mapBatches, onHeap } from "../memory/streams.js";
import type { TaskMemory } from "../memory/task-memory.js";
import { projectionOver, type OperatorInput } from "../operator.js";
import { aggregateFrames, countAdded } from "./aggregate-frames.js";
import { foldFrames } from "./folded-frames.js";
import { framesOf } from "./frames.js";
import { mapWholeGroups } from "./groups.js";
import { ranker } from "./ranks.js";

/** A rank is one int. Any other function has the bounds of its frames, and its results in several forms. */
const RANK_BYTES = 4;
const FRAME_BYTES = 56;

const isRank = ({ name }: WindowCall): boolean => windowFunctionNamed(name)?.ranks ?? false;
const bytesPerRowOf = (call: WindowCall): number => (isRank(call) ? RANK_BYTES : FRAME_BYTES);

export function window(input: OperatorInput, plan: Physical<"Window">, memory: TaskMemory): BorrowedBatches {
  const calls = plan.added.map((column) => unaliased(column) as WindowCall);
  if (calls.every(isRank)) {
    const rank = ranker(input, plan, calls);
    return mapBatches(input.batches, (batch) => ({
      length: batch.length,
      columns: [...batch.columns, ...rank(batch)],
    }));
  }
  const functions = calls.map((call) => compileWindowCall(call, input));
  function compute(batch: Batch, rows: WindowRows): Batch {
    const added = functions.map((valuesOf) => valuesOf(batch, rows));
    return { length: batch.length, columns: [...batch.columns, ...added] };
  }
  return mapWholeGroups(input, plan, { compute, bytesPerRow: sumOf(calls, bytesPerRowOf) }, memory);
}

/**
 * Spark's WindowGroupLimitExec. It keeps the first `count` ranks of each group, so that a later filter on rank sees
 * fewer rows.
 */
export function windowGroupLimit(input: OperatorInput, plan: Physical<"WindowGroupLimit">): BorrowedBatches {
  const { ranking: name, keys, orders, count } = plan;
  const call: WindowCall = {
    kind: "window",
    name,
    args: [],
    mode: "ansi",
    type: "int",
    nullable: false,
    keys,
    orders,
    frame: ROWS_SO_FAR,
  };
  const rank = ranker(input, plan, [call]);
  return mapBatches(input.batches, (batch) => {
    const ranks = (rank(batch)[0] as FixedVector).values;
    const withinLimit = rowsWhere(batch.length, (row) => ranks[row] <= count);
    return takeBatch(batch, withinLimit);
  });
}

/** A window function such as `rank` or `lag` has its own code. Any other is an aggregate, run over each row's frame. */
function compileWindowCall(call: WindowCall, input: OperatorInput): (batch: Batch, rows: WindowRows) => Vector {
  const readArgs = projectionOver(input, call.args);
  const readOrder = projectionOver(input, keysOf(call.orders));
  const windowFunction = windowFunctionNamed(call.name);
  const aggregate: AggregateCall = { ...call, kind: "aggregate", distinct: false };
  const newAccumulator = (): Accumulator => aggregateOf(aggregate).accumulator(aggregate);
  return (batch, rows) => {
    const args = readArgs(batch).columns;
    const findFrames = (): Spans => framesOf(call, rows, () => readOrder(batch).columns[0]);
    if (windowFunction) return windowFunction.overWindow(call, args, rows, findFrames);
    const frames = findFrames();
    const folded = foldFrames(aggregate, args, frames);
    if (folded) {
      countAdded(folded.rowsAdded);
      return folded.values;
    }
    const stateGrows = aggregateOf(aggregate).holdsObjects ?? false;
    // Sliding frames copy each row many times over, and those copies must not wait for the output to be read.
    return onHeap(() => aggregateFrames(newAccumulator, args, frames, stateGrows));
  };
}
