import { during } from "../../columns/loan.js";
import type { Spans } from "../../columns/order.js";
import { rowsWhere, takeBatch } from "../../columns/take.js";
import { presentReader, type Batch, type Vector } from "../../columns/vector.js";
import type { WindowRows } from "../../functions/definition.js";
import { aggregateOf, windowFunctionNamed } from "../../functions/registry.js";
import { keysOf, unaliased, type AggregateCall, type WindowCall } from "../../plan/expression.js";
import type { Physical } from "../../plan/physical.js";
import { ROWS_SO_FAR } from "../../plan/window-frame.js";
import { projectionOver, type Batches, type Input } from "../operator.js";
import { aggregateFrames } from "./aggregate-frames.js";
import { framesOf } from "./frames.js";
import { wholeGroups } from "./groups.js";

function compileWindowCall(call: WindowCall, input: Input): (batch: Batch, rows: WindowRows) => Vector {
  const [readArgs, readOrder] = [projectionOver(input, call.args), projectionOver(input, keysOf(call.orders))];
  const own = windowFunctionNamed(call.name);
  const aggregate: AggregateCall = { ...call, kind: "aggregate", distinct: false };
  return (batch, rows) => {
    const args = readArgs(batch).columns;
    const frames = (): Spans => framesOf(call, rows, () => readOrder(batch).columns[0]);
    if (own) return own.overWindow(call, args, rows, frames);
    const spans = frames();
    // Sliding frames take each row many times over, which would pile up in a loan.
    return during(undefined, () => aggregateFrames(() => aggregateOf(aggregate).accumulator(aggregate), args, spans));
  };
}

/** Its input is sorted by the window's keys and then its order, so it works on one stretch of groups at a time. */
export function window(input: Input, plan: Physical<"Window">): Batches {
  const calls = plan.added.map((column) => compileWindowCall(unaliased(column) as WindowCall, input));
  return wholeGroups(input, plan, (batch, rows) => ({
    length: batch.length,
    columns: [...batch.columns, ...calls.map((compute) => compute(batch, rows))],
  }));
}

/** Keeps the first `count` ranks of each group. */
export function windowGroupLimit(input: Input, plan: Physical<"WindowGroupLimit">): Batches {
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
  const rank = compileWindowCall(call, input);
  return wholeGroups(input, plan, (batch, rows) => {
    const rankOf = presentReader(rank(batch, rows));
    return takeBatch(
      batch,
      rowsWhere(batch.length, (row) => (rankOf(row) as number) <= count),
    );
  });
}
