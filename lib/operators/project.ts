// Project and Expand, which Spark calls ProjectExec and ExpandExec. Each output column is an expression, computed for a
// whole batch at once (evaluate.ts). A column that is only passed through is not copied. Only the current batch is in
// memory.

import type { Expression } from "../plan/expression.js";
import type { BorrowedBatches } from "./memory/borrowed.js";
import { mapBatches } from "./memory/streams.js";
import { projectionOver, type OperatorInput } from "./operator.js";

export function project(input: OperatorInput, expressions: readonly Expression[]): BorrowedBatches {
  return mapBatches(input.batches, projectionOver(input, expressions));
}

/** Gives every row once for each list of expressions, as a query with several distinct aggregates needs. */
export function expand(input: OperatorInput, lists: readonly (readonly Expression[])[]): BorrowedBatches {
  const projections = lists.map((expressions) => projectionOver(input, expressions));
  return mapBatches(input.batches, ...projections);
}
