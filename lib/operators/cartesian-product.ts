import type { Join } from "../plan/physical.js";
import { JoinMatches } from "./join-matches.js";
import { RowBuffer } from "./memory/row-buffer.js";
import type { TaskMemory } from "./memory/task-memory.js";
import type { Batches, Input } from "./operator.js";

/** Pairs every row of one partition with every row of another, which it buffers and may spill. */
export async function* cartesianProduct(streamed: Input, other: Input, join: Join, memory: TaskMemory): Batches {
  const [matches, buffered] = [new JoinMatches(join), new RowBuffer(other.columns, memory)];
  try {
    for await (const batch of other.batches) buffered.add(batch);
    for await (const batch of streamed.batches) yield* matches.forStreamedOverBlocks(batch, buffered.batches());
  } finally {
    buffered.release();
  }
}
