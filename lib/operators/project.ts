import { lent } from "../columns/loan.js";
import type { Expression } from "../plan/expression.js";
import { projectionOver, type Batches, type Input } from "./operator.js";

/** Computes each list of expressions for each batch: one list is Project, and several are Expand. */
export async function* project(input: Input, ...lists: (readonly Expression[])[]): Batches {
  const projections = lists.map((expressions) => projectionOver(input, expressions));
  for await (const batch of input.batches) for (const projection of projections) yield* lent(() => projection(batch));
}
