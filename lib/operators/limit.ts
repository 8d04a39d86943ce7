import { sliceBatch } from "../columns/take.js";
import type { Batches } from "./operator.js";

/** Stops pulling once it has enough, so the operators below stop working too. */
export async function* limit(batches: Batches, count: number): Batches {
  let missing = count;
  for await (const batch of batches) {
    yield sliceBatch(batch, 0, missing);
    missing -= batch.length;
    if (missing <= 0) return;
  }
}
