// An operator is a function from its child's stream of batches to its own. Nothing runs until the last operator of a
// stage is asked for a batch, and it then asks its child. This is the iterator or "Volcano" model, which Spark uses
// too.
//
// A batch is borrowed: it is valid only until the next one is asked for. memory/borrowed.ts says what follows from
// that.

import type { Batch } from "../columns/vector.js";
import type { Attribute, Expression } from "../plan/expression.js";
import { compileProjection, type Projection } from "./evaluate.js";
import type { BorrowedBatches } from "./memory/borrowed.js";

/** What an operator reads: one partition of its child. */
export interface OperatorInput {
  readonly batches: BorrowedBatches;
  readonly columns: readonly Attribute[];
  readonly partitionId: number;
}

/**
 * A stream as the file formats read and write it. These batches too are valid only until the next is asked for, but
 * their type does not say so. cluster/pipeline.ts converts between the two kinds of stream.
 */
export type Batches = AsyncIterable<Batch>;

/** Compiles expressions over the input's columns into a function from a batch to a batch of their values. */
export function projectionOver(input: Omit<OperatorInput, "batches">, expressions: readonly Expression[]): Projection {
  return compileProjection(expressions, input.columns, input.partitionId);
}
