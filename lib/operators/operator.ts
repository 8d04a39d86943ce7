import { kept } from "../columns/keep.js";
import type { Batch } from "../columns/vector.js";
import type { Attribute, Expression } from "../plan/expression.js";
import { compileProjection, type Projection } from "./evaluate.js";

/** One partition, a batch at a time. Each operator pulls from the one below, so narrow steps never hold it whole. A batch is good until the next is asked for. */
export type Batches = AsyncIterable<Batch>;

/** What an operator reads: one partition of its child. */
export interface Input {
  readonly batches: Batches;
  readonly columns: readonly Attribute[];
  readonly partitionId: number;
}

export function projectionOver(input: Input, expressions: readonly Expression[]): Projection {
  return compileProjection(expressions, input.columns, input.partitionId);
}

export async function gather(batches: Batches): Promise<Batch[]> {
  const gathered: Batch[] = [];
  for await (const batch of batches) gathered.push(kept(batch));
  return gathered;
}

export async function* streamOf(batches: Iterable<Batch>): Batches {
  yield* batches;
}

/** For a reader that may hold on to batches. */
export function lasting(input: Input): Input {
  async function* copies(): Batches {
    for await (const batch of input.batches) yield kept(batch);
  }
  return { ...input, batches: copies() };
}
