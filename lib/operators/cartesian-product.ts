// Cartesian product, which Spark calls CartesianProductExec. A task pairs one partition of each side. It buffers one of
// the two, and reads that buffer again for every batch of the other. The buffer spills to disk if it does not fit in
// memory.

import type { Join } from "../plan/physical.js";
import { JoinMatches } from "./join-matches.js";
import { view, type BorrowedBatches } from "./memory/borrowed.js";
import { RowBuffer } from "./memory/row-buffer.js";
import type { TaskMemory } from "./memory/task-memory.js";
import type { OperatorInput } from "./operator.js";

export async function* cartesianProduct(
  streamed: OperatorInput,
  buffered: OperatorInput,
  join: Join,
  memory: TaskMemory,
): BorrowedBatches {
  const matches = new JoinMatches(join);
  const buffer = new RowBuffer(buffered.columns, memory);
  try {
    for await (const batch of buffered.batches) buffer.add(batch);
    for await (const batch of streamed.batches) yield* matches.joinWithAll(view(batch), buffer.batches());
  } finally {
    buffer.release();
  }
}
